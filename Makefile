PREFIX ?= /usr/local
# Each is absolute, or else taken from PREFIX.
BINDIR ?= bin
INCLUDEDIR ?= include
LIBDIR ?= lib
MANDIR ?= share/man
DOCDIR ?= share/doc/optpart
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
MAJOR := $(firstword $(subst ., ,$(VERSION)))
BUILT := $(CARGO_TARGET_DIR)/$(if $(CARGO_BUILD_TARGET),$(CARGO_BUILD_TARGET)/)release
# What is installed besides Cargo's own output.
DIST := $(BUILT)/dist
TOOLS := optgzip optbzip2 optshrink optpart
STATIC_LIBS := -lpthread -ldl -lm

place = $(if $(filter /%,$(firstword $(1))),$(1),$(PREFIX)/$(1))
BIN = $(DESTDIR)$(call place,$(BINDIR))
INCLUDE = $(DESTDIR)$(call place,$(INCLUDEDIR))
LIB = $(DESTDIR)$(call place,$(LIBDIR))
MAN = $(DESTDIR)$(call place,$(MANDIR))/man1
DOC = $(DESTDIR)$(call place,$(DOCDIR))
# The installed files find each other by relative paths, so that the whole can be moved.
from_lib = $$(sh packaging/relative-path "$(call place,$(LIBDIR))" "$(1)")

ifeq ($(shell uname -s),Darwin)
SHARED := liboptpart.dylib
SONAME := liboptpart.$(MAJOR).dylib
SHARED_FILE := liboptpart.$(VERSION).dylib
else
SHARED := liboptpart.so
SONAME := $(SHARED).$(MAJOR)
SHARED_FILE := $(SHARED).$(VERSION)
endif
# zlib's API over our encoder. It relies on how Linux finds symbols.
ZLIB := $(if $(filter Linux,$(shell uname -s)),liboptpart-zlib)
ZLIB_INPUTS = $(CPPFLAGS) $(CFLAGS) -std=c99 -fPIC -fvisibility=hidden -Iinclude bindings/zlib/*.c "$(DIST)/liboptpart.a"
SEAL = CC="$(CC)" AR="$(AR)" OBJCOPY="$(OBJCOPY)" sh packaging/seal-archive

FILL = sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' -e 's/@SHARED_FILE@/$(SHARED_FILE)/' \
	-e "s|@PREFIX@|$(call from_lib,$(PREFIX))|" -e "s|@INCLUDEDIR@|$(call from_lib,$(call place,$(INCLUDEDIR)))|"
FILLED := pkgconfig/optpart.pc cmake/optpart/optpartConfig.cmake cmake/optpart/optpartConfigVersion.cmake \
	$(if $(ZLIB),pkgconfig/optpart-zlib.pc)

.PHONY: all install uninstall test header patched-gzip hosts compare compare-lists npm wheel clean

all:
	$(CARGO) build --release
	mkdir -p "$(DIST)"
	$(SEAL) "$(DIST)/liboptpart.a" 'optpart_*' "$(BUILT)/liboptpart.a"
ifneq ($(ZLIB),)
	$(SEAL) "$(DIST)/$(ZLIB).a" 'deflate* compress*' $(ZLIB_INPUTS)
	$(CC) -shared -DSHARED_LIBRARY $(ZLIB_INPUTS) $(LDFLAGS) $(STATIC_LIBS) -o "$(BUILT)/$(ZLIB).so.$(MAJOR)" \
		-Wl,-soname,$(ZLIB).so.$(MAJOR),-Bsymbolic,--exclude-libs,ALL,--gc-sections,-z,defs,-z,now
	ln -sf $(ZLIB).so.$(MAJOR) "$(BUILT)/$(ZLIB).so"
endif
	CARGO="$(CARGO)" sh packaging/notices >"$(DIST)/NOTICES"

# Under sudo, cargo is often not on the path; what `make` built is installed then.
install: $(if $(shell command -v $(CARGO)),all)
	install -d "$(BIN)" "$(INCLUDE)" "$(MAN)" "$(DOC)" "$(LIB)/pkgconfig" "$(LIB)/cmake/optpart"
	install -m 755 $(TOOLS:%="$(BUILT)/%") "$(BIN)"
	install -m 644 $(TOOLS:%=docs/man/%.1) "$(MAN)"
	install -m 644 LICENSE-APACHE LICENSE-MIT "$(DIST)/NOTICES" "$(DOC)"
	install -m 644 include/optpart.h include/optpart.hpp "$(INCLUDE)"
	install -m 644 "$(DIST)/liboptpart.a" "$(LIB)"
	install -m 755 "$(BUILT)/$(SHARED)" "$(LIB)/$(SHARED_FILE)"
	ln -sf $(SHARED_FILE) "$(LIB)/$(SONAME)"
	ln -sf $(SONAME) "$(LIB)/$(SHARED)"
ifneq ($(ZLIB),)
	install -m 644 "$(DIST)/$(ZLIB).a" "$(LIB)"
	install -m 755 "$(BUILT)/$(ZLIB).so.$(MAJOR)" "$(LIB)/$(ZLIB).so.$(VERSION)"
	ln -sf $(ZLIB).so.$(VERSION) "$(LIB)/$(ZLIB).so.$(MAJOR)"
	ln -sf $(ZLIB).so.$(MAJOR) "$(LIB)/$(ZLIB).so"
endif
	for file in $(FILLED); do \
		$(FILL) "packaging/$${file##*/}.in" >"$(LIB)/$$file" && chmod 644 "$(LIB)/$$file" || exit; \
	done

uninstall:
	rm -f $(TOOLS:%="$(BIN)/%") $(TOOLS:%="$(MAN)/%.1") "$(INCLUDE)/optpart.h" "$(INCLUDE)/optpart.hpp" \
		$(patsubst %,"$(DOC)/%",LICENSE-APACHE LICENSE-MIT NOTICES) \
		$(patsubst %,"$(LIB)/%",liboptpart.a $(SHARED) $(SONAME) $(SHARED_FILE) $(FILLED)) \
		$(patsubst %,"$(LIB)/liboptpart-zlib.%",a so so.$(MAJOR) so.$(VERSION))

test:
	$(CARGO) test --features dev

header:
	OPTPART_WRITE_HEADER=1 $(CARGO) test --no-default-features --test header header_is_current

# make patched-gzip GZIP_SOURCE=path/to/gzip-1.12 patches that tree and builds it in place.
patched-gzip: all
	@test -f "$(GZIP_SOURCE)/deflate.c" || { echo "Set GZIP_SOURCE to an unpacked gzip 1.12." >&2; exit 1; }
	grep -q optpart "$(GZIP_SOURCE)/deflate.c" || patch -d "$(GZIP_SOURCE)" -p1 <c-examples/gzip-1.12-optpart.patch
	cd "$(GZIP_SOURCE)" && ./configure --quiet CPPFLAGS="-I$(CURDIR)/include" \
		LIBS="$(abspath $(DIST))/liboptpart.a $(STATIC_LIBS)" && rm -f gzip && $(MAKE) --silent
	cp "$(GZIP_SOURCE)/gzip" "$(BUILT)/patched-gzip"

# The hosts that `compare` measures, against the system's libraries. One that is missing is left out.
HOST = $(CC) $(CPPFLAGS) $(CFLAGS) -Iinclude $(1) "$(DIST)/liboptpart.a" $(LDFLAGS) $(2) $(STATIC_LIBS) \
	-o "$(BUILT)/$(basename $(notdir $(1)))"
hosts: all
	-$(call HOST,c-examples/zlib_host.c,-lz)
	-$(call HOST,benches/zlib_alone.c,-lz)
	-$(CC) $(CPPFLAGS) $(CFLAGS) -DZLIB_NG benches/zlib_alone.c $(LDFLAGS) -lz-ng -o "$(BUILT)/zlib_ng_alone"
	-$(call HOST,c-examples/zstd_host.c,-lzstd)
	-$(call HOST,benches/zstd_alone.c,-lzstd)
	-$(call HOST,benches/bzip2_host.c,-lbz2)
	-$(call HOST,c-examples/flac_host.c,-lFLAC)
	-$(call HOST,c-examples/orc_host.c,-DWITH_ZSTD -lzstd)
	-$(call HOST,benches/real_sizes.c,-lFLAC -lz)

# make compare FILES=folder ARGS=--help
compare: hosts
	PATH="$(abspath $(BUILT)):$$PATH" python3 -B benches/compare "$(FILES)" $(ARGS)

# make compare-lists FILES=folder-of-.docs-files DS2I=folder-with-optimal_partition.hpp ARGS=--optimum
compare-lists: all
	$(CXX) -std=c++17 -O2 -DNDEBUG -Iinclude $(if $(DS2I),-I"$(DS2I)") benches/lists.cpp "$(DIST)/liboptpart.a" \
		$(STATIC_LIBS) -o "$(BUILT)/lists"
	"$(BUILT)/lists" $(ARGS) "$(FILES)"/*.docs

# Writes optpart-VERSION.tgz. It needs npm, and `rustup target add wasm32-unknown-unknown`.
npm:
	$(CARGO) build --package optpart-js --profile wasm --target wasm32-unknown-unknown
	cd bindings/js && npm ci --no-audit --no-fund && rm -rf dist && npx tsc && npx tsc -p tsconfig.commonjs.json
	echo '{ "type": "commonjs" }' >bindings/js/dist/commonjs/package.json
	cp "$(CARGO_TARGET_DIR)/wasm32-unknown-unknown/wasm/optpart_js.wasm" bindings/js/dist/optpart.wasm
	cp LICENSE-APACHE LICENSE-MIT bindings/js/dist
	CARGO="$(CARGO)" sh packaging/notices optpart-js wasm32-unknown-unknown >bindings/js/dist/NOTICES
	npm pack --silent ./bindings/js

# Writes optpart-VERSION-*.whl.
wheel:
	python3 -m pip wheel --no-deps ./bindings/python

clean:
	$(CARGO) clean
