#define _GNU_SOURCE
#include "imports.h"
#include <link.h>
#include <stdint.h>
#include <string.h>

struct question {
    uintptr_t address;
    const char *name;
    bool answer;
};

static int ask_object(struct dl_phdr_info *object, size_t size, void *user) {
    (void)size;
    struct question *question = user;
    const ElfW(Dyn) *entry = NULL;
    bool holds_address = false;
    for (int index = 0; index < object->dlpi_phnum; index++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[index];
        uintptr_t start = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_DYNAMIC) entry = (const void *)start;
        if (segment->p_type == PT_LOAD && question->address - start < segment->p_memsz)
            holds_address = true;
    }
    if (!holds_address) return 0;
    uintptr_t names = 0, length = 0;
    for (; entry && entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == DT_STRTAB) names = entry->d_un.d_ptr;
        if (entry->d_tag == DT_STRSZ) length = entry->d_un.d_val;
    }
    /* Some loaders add the object's address in place, and some do not. */
    if (names < object->dlpi_addr) names += object->dlpi_addr;
    question->answer = length > 0 && memmem((const void *)names, length, question->name,
                                            strlen(question->name) + 1);
    return 1;
}

bool code_links(const void *address, const char *name) {
    struct question question = {(uintptr_t)address, name, false};
    dl_iterate_phdr(ask_object, &question);
    return question.answer;
}
