// All of liboptpart for C++11 and later: the C functions, and a class for the partitioner.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef OPTPART_HPP
#define OPTPART_HPP

#include "optpart.h"
#include "optpart_partition.hpp"

#endif
