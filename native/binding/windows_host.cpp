// A Windows library names the file that each import comes from. Node-API lives in whichever program loaded
// us, under any name, so these imports are looked up at run time.
#ifdef _WIN32

#include <windows.h>

#ifdef _MSC_VER

#include <delayimp.h>
#include <string.h>

// The import library says NODE.EXE, and loads it late.
static FARPROC WINAPI find_host(unsigned event, DelayLoadInfo* info) {
  const bool wants_host = event == dliNotePreLoadLibrary && _stricmp(info->szDll, "NODE.EXE") == 0;
  return wants_host ? reinterpret_cast<FARPROC>(GetModuleHandleW(nullptr)) : nullptr;
}

extern "C" const PfnDliHook __pfnDliNotifyHook2 = find_host;

#else

// zig cannot load an import late. A call to an import goes through the pointer `__imp_NAME`, so these stand in.
#define AXLE_IMPORT(name) FARPROC __imp_##name = GetProcAddress(GetModuleHandleW(nullptr), #name);
extern "C" {
#include "node_api_imports.inc"
}

#endif
#endif
