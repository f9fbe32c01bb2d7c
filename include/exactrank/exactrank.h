/* exactrank for C, and for any language that can call C. Link the shared library exactrank_c.
   Requests and replies are JSON in UTF-8; docs/reference/c.md describes them. Any number of threads
   may call at once. */
#ifndef EXACTRANK_EXACTRANK_H
#define EXACTRANK_EXACTRANK_H

#ifdef __cplusplus
extern "C" {
#endif

/* Returns the command line's JSON, or an object with "error". The caller passes it to
   exactrank_free. It is NULL only if there is no memory even for that. */
char* exactrank_call(const char* request);

/* The same, but it calls `watch` several times a second, on the calling thread, with the fraction
   of the work that is done. If that returns anything but 0, the call ends with an error of the kind
   "cancelled". `context` is passed on to it. */
char* exactrank_call_watched(const char* request, int (*watch)(double done, void* context),
                             void* context);

void exactrank_free(char* reply);

#ifdef __cplusplus
}
#endif

#endif
