// The C++ tests are compiled with exceptions and without.
#include "check.h"

using Ends = std::vector<uint64_t>;

// The status with which `work` fails on this handle, however that is reported.
template <class Handle, class Work> optpart_status failure(Handle &handle, Work work) {
#if OPTPART_HAS_EXCEPTIONS
    try {
        work();
    } catch (const optpart::error &error) {
        CHECK(handle.status() == OPTPART_OK);
        return error.status();
    }
    return OPTPART_OK;
#else
    work();
    optpart_status status = handle.status();
    handle.clear();
    return status;
#endif
}

#define FAILS_ON(handle, call, error) FAILS(failure(handle, [&] { handle.call; }), error)

#if OPTPART_HAS_EXCEPTIONS
// The number that `work` throws, or 0.
template <class Work> int thrown_by(Work work) {
    try {
        work();
    } catch (int thrown) {
        return thrown;
    }
    return 0;
}
#endif
