PREFIX ?= /usr/local
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
BUILT := $(CARGO_TARGET_DIR)/release
ROOT = $(DESTDIR)$(PREFIX)
TOOLS := optgzip optbzip2 optpart
STATIC_LIBS := -lpthread -ldl -lm

ifeq ($(shell uname -s),Darwin)
SHARED := liboptpart.dylib
SONAME := liboptpart.$(MAJOR).dylib
SHARED_FILE := liboptpart.$(VERSION).dylib
else
SHARED := liboptpart.so
SONAME := $(SHARED).$(MAJOR)
SHARED_FILE := $(SHARED).$(VERSION)
endif

FILL := sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' -e 's/@SHARED_FILE@/$(SHARED_FILE)/'
INSTALLED := $(TOOLS:%=bin/%) $(TOOLS:%=share/man/man1/%.1) include/optpart.h \
	$(addprefix lib/,liboptpart.a $(SHARED) $(SONAME) $(SHARED_FILE) pkgconfig/optpart.pc \
	cmake/optpart/optpartConfig.cmake cmake/optpart/optpartConfigVersion.cmake)

.PHONY: all install uninstall test header patched-gzip hosts compare clean

all:
	$(CARGO) build --release

# Under sudo, cargo is often not on the path; what `make` built is installed then.
install: $(if $(shell command -v $(CARGO)),all)
	install -d "$(ROOT)/bin" "$(ROOT)/include" "$(ROOT)/share/man/man1" \
		"$(ROOT)/lib/pkgconfig" "$(ROOT)/lib/cmake/optpart"
	install -m 755 $(TOOLS:%="$(BUILT)/%") "$(ROOT)/bin"
	install -m 644 $(TOOLS:%=docs/man/%.1) "$(ROOT)/share/man/man1"
	install -m 644 include/optpart.h "$(ROOT)/include"
	install -m 644 "$(BUILT)/liboptpart.a" "$(ROOT)/lib"
	install -m 755 "$(BUILT)/$(SHARED)" "$(ROOT)/lib/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(ROOT)/lib/$(SONAME)"
	ln -sf $(SONAME) "$(ROOT)/lib/$(SHARED)"
	for file in pkgconfig/optpart.pc cmake/optpart/optpartConfig.cmake cmake/optpart/optpartConfigVersion.cmake; do \
		$(FILL) "packaging/$${file##*/}.in" >"$(ROOT)/lib/$$file" && chmod 644 "$(ROOT)/lib/$$file" || exit; \
	done

uninstall:
	rm -f $(INSTALLED:%="$(ROOT)/%")

test:
	$(CARGO) test --features dev

header:
	OPTPART_WRITE_HEADER=1 $(CARGO) test --features dev --test header

# make patched-gzip GZIP_SOURCE=path/to/gzip-1.12 patches that tree and builds it in place.
patched-gzip: all
	@test -f "$(GZIP_SOURCE)/deflate.c" || { echo "Set GZIP_SOURCE to an unpacked gzip 1.12." >&2; exit 1; }
	grep -q optpart "$(GZIP_SOURCE)/deflate.c" || patch -d "$(GZIP_SOURCE)" -p1 <c-examples/gzip-1.12-optpart.patch
	cd "$(GZIP_SOURCE)" && ./configure --quiet CPPFLAGS="-I$(CURDIR)/include" \
		LIBS="$(abspath $(BUILT))/liboptpart.a $(STATIC_LIBS)" && rm -f gzip && $(MAKE) --silent
	cp "$(GZIP_SOURCE)/gzip" "$(BUILT)/patched-gzip"

# The hosts that `compare` measures, against the system's libraries. One that is missing is left out.
HOST = $(CC) $(CPPFLAGS) $(CFLAGS) -Iinclude $(1) "$(BUILT)/liboptpart.a" $(LDFLAGS) $(2) $(STATIC_LIBS) \
	-o "$(BUILT)/$(basename $(notdir $(1)))"
hosts: all
	-$(call HOST,c-examples/zlib_host.c,-lz)
	-$(call HOST,benches/zlib_alone.c,-lz)
	-$(call HOST,c-examples/zstd_host.c,-lzstd)
	-$(call HOST,benches/zstd_alone.c,-lzstd)
	-$(call HOST,benches/bzip2_host.c,-lbz2)

# make compare FILES=folder ARGS=--help
compare: hosts
	PATH="$(abspath $(BUILT)):$$PATH" python3 -B benches/compare "$(FILES)" $(ARGS)

clean:
	$(CARGO) clean
