# A project that uses an installed libpairmd.
cmake_minimum_required(VERSION 3.16)
project(squeeze LANGUAGES C)

find_package(pairmd REQUIRED)
add_executable(squeeze squeeze.c)
target_link_libraries(squeeze PRIVATE pairmd::pairmd)
