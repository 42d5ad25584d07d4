// The import library says that Node-API lives in NODE.EXE. It lives in whichever program loaded us.
#ifdef _MSC_VER

#include <windows.h>
// delayimp.h needs windows.h before it.
#include <delayimp.h>
#include <string.h>

static FARPROC WINAPI find_host(unsigned event, DelayLoadInfo* info) {
  const bool wants_host = event == dliNotePreLoadLibrary && _stricmp(info->szDll, "NODE.EXE") == 0;
  return wants_host ? reinterpret_cast<FARPROC>(GetModuleHandleW(nullptr)) : nullptr;
}

extern "C" const PfnDliHook __pfnDliNotifyHook2 = find_host;

#endif
