#include "attributes.h"

#include "allocation.h"
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __APPLE__
#include <copyfile.h>
#define st_atim st_atimespec
#define st_mtim st_mtimespec
#endif

static int set_times(int fd, const struct stat *like) {
    return futimens(fd, (struct timespec[]){like->st_atim, like->st_mtim});
}

/* The group comes before the mode and the owner last, so the file is never open to the wrong ones.
 */
int attributes_imitate(int fd, const struct stat *like) {
    mode_t mode = like->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    /* Another group gets no more than the input gave to anyone. */
    if (fchown(fd, (uid_t)-1, like->st_gid) != 0) mode &= mode << 3 | ~(mode_t)S_IRWXG;
    int error = set_times(fd, like) == 0 ? 0 : errno;
    if (fchmod(fd, mode) != 0) error = errno;
    /* Only a privileged user can give a file away, so failing to is no error. */
    int given = fchown(fd, like->st_uid, (gid_t)-1);
    (void)given;
    return error;
}

#ifdef __linux__
#include <sys/xattr.h>

/* Linux's limit for a value, and for the list of names. */
#define LONGEST 65536
#define ACL "system.posix_acl_access"

static bool vouches_for_bytes(const char *name) {
    static const char *const starts[] = {"security.ima", "security.evm", "user.checksum.",
                                         "user.shatag."};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncmp(name, starts[i], strlen(starts[i])) == 0) return true;
    return false;
}

static bool copy_one(int fd, int original, const char *name, char *wanted, char *present) {
    ssize_t length = fgetxattr(original, name, wanted, LONGEST);
    if (length < 0) return false;
    /* A security label may be right already, and not ours to set. */
    if (fgetxattr(fd, name, present, LONGEST) == length && !memcmp(wanted, present, (size_t)length))
        return true;
    return fsetxattr(fd, name, wanted, (size_t)length, 0) == 0;
}

static const char *copy_extended_in(int fd, int original, char *names) {
    /* The new file may have inherited its directory's default ACL. */
    if (fgetxattr(fd, ACL, NULL, 0) >= 0 && fremovexattr(fd, ACL) != 0) return "its ACL";
    ssize_t length = flistxattr(original, names, LONGEST);
    if (length < 0) return errno == ENOTSUP ? NULL : "its extended attributes";
    bool has_acl = false;
    for (char *name = names; name < names + length; name += strlen(name) + 1) {
        errno = ESTALE;
        if (vouches_for_bytes(name)) return "the checksum in its extended attributes";
        if (strcmp(name, ACL) == 0)
            has_acl = true;
        else if (!copy_one(fd, original, name, names + LONGEST, names + 2 * LONGEST))
            return "its extended attributes";
    }
    /* Last, since it can take away the right to set the others. */
    return !has_acl || copy_one(fd, original, ACL, names + LONGEST, names + 2 * LONGEST)
               ? NULL
               : "its ACL";
}

static const char *copy_extended(int fd, int original) {
    char *buffer = reallocate(NULL, 3 * LONGEST);
    const char *lost = copy_extended_in(fd, original, buffer);
    int error = errno;
    free(buffer);
    errno = error;
    return lost;
}
#elif defined __APPLE__
static const char *copy_extended(int fd, int original) {
    bool copied = fcopyfile(original, fd, NULL, COPYFILE_ACL | COPYFILE_XATTR) == 0;
    return copied ? NULL : "its ACL or extended attributes";
}
#else
static const char *copy_extended(int fd, int original) {
    (void)fd, (void)original;
    return NULL;
}
#endif

const char *attributes_clone(int fd, int original, const struct stat *like) {
    struct stat now;
    if (fstat(fd, &now) != 0) return "its owner";
    if (now.st_uid != like->st_uid && fchown(fd, like->st_uid, (gid_t)-1) != 0) return "its owner";
    if (now.st_gid != like->st_gid && fchown(fd, (uid_t)-1, like->st_gid) != 0) return "its group";
    const char *lost = copy_extended(fd, original);
    if (lost) return lost;
    if (fchmod(fd, like->st_mode & 07777) != 0) return "its permissions";
    return set_times(fd, like) == 0 ? NULL : "its times";
}
