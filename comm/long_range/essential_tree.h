// Gives each rank the parts of the others' trees that its lists name, and no more: its locally
// essential tree. Both calls are collective.
#pragma once

#include "comm/world.h"
#include "kernels/fmm/passes.h"

// Adds the cells of other ranks that border on this one's branches, without their contents.
void essential_tree_graft(Octree *tree, World *world);

// The upward pass, and then the multipoles and bodies that the downward pass needs.
void essential_tree_fill(Fmm *fmm, World *world);
