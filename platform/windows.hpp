// Windows's own header, without the macros whose names the project uses for other things.
#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#define NOGDI
#include <windows.h>

#undef near
#undef far
#undef small
