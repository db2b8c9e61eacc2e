/* A Windows program that runs Linux's program TOOL, so that the tests under Wine have ffmpeg.
   Wine's pipes mean nothing to a Linux program, so its output goes by way of files. */

#include <fcntl.h>
#include <io.h>
#include <stdio.h>
#include <windows.h>

typedef int(WINAPI *Spawn)(char *const arguments[], int wait);
typedef char *(CDECL *UnixName)(const WCHAR *path);

static void *wine_function(const char *library, const char *name) {
    return (void *)GetProcAddress(GetModuleHandleA(library), name);
}

static char *unix_path(const WCHAR *path) {
    return ((UnixName)wine_function("kernel32.dll", "wine_get_unix_file_name"))(path);
}

/* The name of a file changes in its slashes and its case. A filter's backslashes stay. */
static char *unix_argument(const WCHAR *argument) {
    if (wcspbrk(argument, L"\\.") && GetFileAttributesW(argument) != INVALID_FILE_ATTRIBUTES)
        return unix_path(argument);
    int size = WideCharToMultiByte(CP_UTF8, 0, argument, -1, NULL, 0, NULL, NULL);
    char *text = malloc(size);
    WideCharToMultiByte(CP_UTF8, 0, argument, -1, text, size, NULL, NULL);
    return text;
}

static void pass_on(const WCHAR *path, FILE *stream) {
    static char block[1 << 16];
    FILE *file = _wfopen(path, L"rb");
    _setmode(_fileno(stream), _O_BINARY);
    for (size_t length; (length = fread(block, 1, sizeof block, file));)
        fwrite(block, 1, length, stream);
    fclose(file);
    DeleteFileW(path);
}

int wmain(int count, WCHAR **given) {
    WCHAR folder[MAX_PATH], output[MAX_PATH], errors[MAX_PATH];
    GetTempPathW(MAX_PATH, folder);
    GetTempFileNameW(folder, L"out", 0, output);
    GetTempFileNameW(folder, L"err", 0, errors);

    char *shell[] = {"/bin/sh", "-c",
                     "cd \"$0\"; exec </dev/null >\"$1\" 2>\"$2\"; shift 2; exec " TOOL " \"$@\"",
                     unix_path(L"."), unix_path(output), unix_path(errors)};
    char **arguments = calloc(ARRAYSIZE(shell) + count, sizeof *arguments);
    memcpy(arguments, shell, sizeof shell);
    for (int index = 1; index < count; index++)
        arguments[ARRAYSIZE(shell) + index - 1] = unix_argument(given[index]);
    int code = ((Spawn)wine_function("ntdll.dll", "__wine_unix_spawnvp"))(arguments, TRUE);

    pass_on(errors, stderr);
    pass_on(output, stdout);
    return code;
}
