/* Preprocessed with the host's C compiler, this gives Rust's name for the machine that it compiles
   for, in two halves. The macros are right under any flags, which a compiler's own name is not. */

#if defined __x86_64__ && !defined __ILP32__ || defined _M_X64
RUST_CPU "x86_64"
#elif defined __i386__ || defined _M_IX86
RUST_CPU "i686"
#elif defined __AARCH64EL__ || defined _M_ARM64
RUST_CPU "aarch64"
#elif defined __ARMEL__ && __ARM_ARCH >= 7
RUST_CPU "armv7"
#elif defined __ARMEL__ && __ARM_ARCH == 6
RUST_CPU "arm"
#elif defined __ARMEL__
RUST_CPU "armv5te"
#elif defined __powerpc64__ && defined __LITTLE_ENDIAN__
RUST_CPU "powerpc64le"
#elif defined __powerpc64__
RUST_CPU "powerpc64"
#elif defined __powerpc__
RUST_CPU "powerpc"
#elif defined __s390x__
RUST_CPU "s390x"
#elif defined __riscv && __riscv_xlen == 64
RUST_CPU "riscv64gc"
#elif defined __loongarch64
RUST_CPU "loongarch64"
#endif

#if defined __ARMEL__ && defined __ARM_PCS_VFP
#define ABI "eabihf"
#elif defined __ARMEL__
#define ABI "eabi"
#else
#define ABI ""
#endif

#if defined _MSC_VER
RUST_SYSTEM "pc-windows-msvc"
#elif defined __MINGW32__ && defined __aarch64__
RUST_SYSTEM "pc-windows-gnullvm"
#elif defined __MINGW32__
RUST_SYSTEM "pc-windows-gnu"
#elif defined __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__
RUST_SYSTEM "apple-darwin"
#elif defined __FreeBSD__
RUST_SYSTEM "unknown-freebsd"
#elif defined __ANDROID__
RUST_SYSTEM "linux-android" ABI
#elif defined __linux__
/* Each C library but musl names itself in here. */
#include <features.h>
#if defined __UCLIBC__
RUST_SYSTEM "unknown-linux-uclibc" ABI
#elif defined __GLIBC__
RUST_SYSTEM "unknown-linux-gnu" ABI
#else
RUST_SYSTEM "unknown-linux-musl" ABI
#endif
#endif
