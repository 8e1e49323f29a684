// The census of a balance, where the particles are: only the counts of blocks leave the device.
#pragma once

#include "decomp/census.h"
#include "kernels/device/device.h"

Census *device_census_create(Device *device, const Curve *curve, const Box *box);
