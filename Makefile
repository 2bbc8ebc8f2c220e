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
DROP_UNUSED := -Wl,-dead_strip
else
SHARED := liboptpart.so
SONAME := $(SHARED).$(MAJOR)
SHARED_FILE := $(SHARED).$(VERSION)
DROP_UNUSED := -Wl,--gc-sections
endif
# zlib's API over our encoder. It relies on how Linux finds symbols.
ZLIB := $(if $(filter Linux,$(shell uname -s)),liboptpart-zlib)
ZLIB_INPUTS = $(CPPFLAGS) $(CFLAGS) -std=c99 -fPIC -fvisibility=hidden -Iinclude bindings/zlib/*.c "$(DIST)/liboptpart.a"
SEAL = CC="$(CC)" AR="$(AR)" OBJCOPY="$(OBJCOPY)" sh packaging/seal-archive

FILL = sed -e 's/@VERSION@/$(VERSION)/' -e 's/@SONAME@/$(SONAME)/' -e 's/@SHARED_FILE@/$(SHARED_FILE)/' \
	-e 's/@DROP_UNUSED@/$(DROP_UNUSED)/' -e "s|@PREFIX@|$(call from_lib,$(PREFIX))|" \
	-e "s|@INCLUDEDIR@|$(call from_lib,$(call place,$(INCLUDEDIR)))|"
# Installs these files below LIB, each from its template.
fill = for file in $(1); do $(FILL) "packaging/$${file\#\#*/}.in" >"$(LIB)/$$file" && chmod 644 "$(LIB)/$$file" || exit; done
PARTITION_HEADERS := optpart_partition.h optpart_partition.hpp
LIBRARY_HEADERS := optpart.h optpart.hpp
CMAKE_FILES := cmake/optpart/optpartConfig.cmake cmake/optpart/optpartConfigVersion.cmake
LIBRARY_PC_FILES := pkgconfig/optpart.pc $(if $(ZLIB),pkgconfig/optpart-zlib.pc)
# Under sudo, cargo is often not on the path; what `make` built is installed then.
if_cargo = $(if $(shell command -v $(CARGO)),$(1))

.PHONY: all partition library install install-partition install-library install-tools install-common uninstall \
	test test-partition header patched-gzip hosts compare compare-lists npm wheel clean

# Both libraries and the tools.
all: partition library

# liboptpart-partition.a: the partitioner alone. A program that links liboptpart too gets that one's functions.
partition:
	$(CARGO) build --release --manifest-path crates/partition-archive/Cargo.toml --target-dir "$(CARGO_TARGET_DIR)"
	mkdir -p "$(DIST)"
	WEAK=1 $(SEAL) "$(DIST)/liboptpart-partition.a" 'optpart_partition* optpart_strerror optpart_version_*' \
		"$(BUILT)/liboptpart_partition_archive.a"

# liboptpart and the zlib layer. The tools come from the same Cargo build, unless only libraries are asked for.
IS_ALONE := $(and $(MAKECMDGOALS),$(if $(filter-out %library %partition,$(MAKECMDGOALS)),,yes))
library:
	$(CARGO) build --release --package optpart $(if $(IS_ALONE),--no-default-features)
	mkdir -p "$(DIST)"
	$(SEAL) "$(DIST)/liboptpart.a" 'optpart_*' "$(BUILT)/liboptpart.a"
ifneq ($(ZLIB),)
	$(SEAL) "$(DIST)/$(ZLIB).a" 'deflate* compress*' $(ZLIB_INPUTS)
	$(CC) -shared -DSHARED_LIBRARY $(ZLIB_INPUTS) $(LDFLAGS) $(STATIC_LIBS) -o "$(BUILT)/$(ZLIB).so.$(MAJOR)" \
		-Wl,-soname,$(ZLIB).so.$(MAJOR),-Bsymbolic,--exclude-libs,ALL,--gc-sections,-z,defs,-z,now
	ln -sf $(ZLIB).so.$(MAJOR) "$(BUILT)/$(ZLIB).so"
endif
	CARGO="$(CARGO)" sh packaging/notices $(if $(IS_ALONE),--library) >"$(DIST)/NOTICES"

install: install-partition install-tools

install-common:
	install -d "$(INCLUDE)" "$(DOC)" "$(LIB)/pkgconfig" "$(LIB)/cmake/optpart"
	install -m 644 LICENSE-APACHE LICENSE-MIT "$(DOC)"
	install -m 644 $(PARTITION_HEADERS:%=include/%) "$(INCLUDE)"
	$(call fill,$(CMAKE_FILES))

install-partition: $(call if_cargo,partition) install-common
	install -m 644 "$(DIST)/liboptpart-partition.a" "$(LIB)"
	$(call fill,pkgconfig/optpart-partition.pc)

# `optpart run` needs the zlib layer.
install-tools: install-library
	install -d "$(BIN)" "$(MAN)"
	install -m 755 $(TOOLS:%="$(BUILT)/%") "$(BIN)"
	install -m 644 $(TOOLS:%=docs/man/%.1) "$(MAN)"

install-library: $(call if_cargo,library) install-common
	install -m 644 "$(DIST)/NOTICES" "$(DOC)"
	install -m 644 $(LIBRARY_HEADERS:%=include/%) "$(INCLUDE)"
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
	$(call fill,$(LIBRARY_PC_FILES))

uninstall:
	rm -f $(TOOLS:%="$(BIN)/%") $(TOOLS:%="$(MAN)/%.1") $(patsubst %,"$(INCLUDE)/%",$(PARTITION_HEADERS) $(LIBRARY_HEADERS)) \
		$(patsubst %,"$(DOC)/%",LICENSE-APACHE LICENSE-MIT NOTICES) \
		$(patsubst %,"$(LIB)/%",liboptpart.a $(SHARED) $(SONAME) $(SHARED_FILE) $(CMAKE_FILES) $(LIBRARY_PC_FILES)) \
		"$(LIB)/liboptpart-partition.a" "$(LIB)/pkgconfig/optpart-partition.pc" \
		$(patsubst %,"$(LIB)/liboptpart-zlib.%",a so so.$(MAJOR) so.$(VERSION))

test:
	$(CARGO) test --features dev

test-partition:
	$(CARGO) test --package optpart-partition

header:
	OPTPART_WRITE_HEADER=1 $(CARGO) test --package optpart-checks --test header headers_are_current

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
