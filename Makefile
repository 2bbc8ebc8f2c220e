PREFIX ?= /usr/local
# Each is absolute, or else taken from PREFIX.
BINDIR ?= bin
INCLUDEDIR ?= include
LIBDIR ?= lib
MANDIR ?= share/man
DOCDIR ?= share/doc/optpart
CARGO ?= cargo
RUSTC ?= rustc
CARGO_TARGET_DIR ?= target
CFLAGS ?= -O2

# The program that builds and installs the libraries, for CMake and Meson too. To build for another
# machine, set CC to its compiler, or CARGO_BUILD_TARGET to Rust's name for it.
BUILDER := $(CARGO_TARGET_DIR)/optpart-builder$(if $(filter Windows_NT,$(OS)),.exe)
# Unless AR and OBJCOPY are set, they are the C compiler's own.
SETTINGS = --build "$(CARGO_TARGET_DIR)" --cargo $(CARGO) --rustc $(RUSTC) --cc $(CC) --objcopy $(OBJCOPY) \
	--ar $(if $(filter default,$(origin AR)),,$(AR)) --cflags $(CPPFLAGS) $(CFLAGS) --ldflags $(LDFLAGS)
FOLDERS = --prefix "$(PREFIX)" --bindir "$(BINDIR)" --includedir "$(INCLUDEDIR)" --libdir "$(LIBDIR)" \
	--mandir "$(MANDIR)" --docdir "$(DOCDIR)"
INSTALL_PARTS = DESTDIR="$(DESTDIR)" "$(BUILDER)" install $(1) $(SETTINGS) $(FOLDERS)
# Under sudo, cargo is often not on the path; what `make` built is installed then.
if_cargo = $(if $(shell command -v $(CARGO)),$(1),$(BUILDER))

# The parts share files, and Cargo uses every core by itself.
.NOTPARALLEL:
.PHONY: all partition library install install-partition install-library install-tools uninstall \
	test test-partition header patched-gzip hosts compare compare-lists notices npm wheel clean

# Both libraries and the tools.
all: partition library

# liboptpart-partition.a: the partitioner alone.
partition: $(BUILDER)
	@"$(BUILDER)" build partition $(SETTINGS)

# liboptpart and the zlib layer. The tools come from the same Cargo build, unless only libraries are asked for.
IS_ALONE := $(and $(MAKECMDGOALS),$(if $(filter-out %library %partition,$(MAKECMDGOALS)),,yes))
library: $(BUILDER)
	@"$(BUILDER)" build static shared zlib $(if $(IS_ALONE),,tools) $(SETTINGS)

$(BUILDER): $(wildcard packaging/builder/*.rs)
	@mkdir -p "$(CARGO_TARGET_DIR)"
	@MAKEFLAGS= $(RUSTC) --edition 2024 packaging/builder/main.rs -o "$@" || \
		{ sed -n 's/^rust-version = "\(.*\)"/optpart needs Rust \1 or later: see https:\/\/rustup.rs/p' Cargo.toml >&2; exit 1; }

install: install-partition install-tools

install-partition: $(call if_cargo,partition)
	@$(call INSTALL_PARTS,partition)

install-library: $(call if_cargo,library)
	@$(call INSTALL_PARTS,static shared zlib)

# `optpart run` needs the zlib layer.
install-tools: install-library
	@$(call INSTALL_PARTS,tools)

# This needs no build, so it removes the libraries under the names of every platform.
place = $(DESTDIR)$(if $(filter /%,$(firstword $(1))),$(1),$(PREFIX)/$(1))
TOOLS := optgzip optbzip2 optshrink optpart
uninstall:
	rm -f $(patsubst %,"$(call place,$(BINDIR))/%",$(TOOLS) optpart.dll) $(TOOLS:%="$(call place,$(MANDIR))/man1/%.1") \
		$(patsubst include/%,"$(call place,$(INCLUDEDIR))/%",$(wildcard include/*)) \
		$(patsubst %,"$(call place,$(DOCDIR))/%",LICENSE-APACHE LICENSE-MIT NOTICES) \
		$(addprefix "$(call place,$(LIBDIR))"/,liboptpart.* liboptpart-partition.a liboptpart-zlib.* optpart*.lib) \
		$(patsubst packaging/%.in,"$(call place,$(LIBDIR))/pkgconfig/%",$(wildcard packaging/*.pc.in)) \
		$(patsubst packaging/%.in,"$(call place,$(LIBDIR))/cmake/optpart/%",$(wildcard packaging/*.cmake.in))

test:
	$(CARGO) test --features dev

test-partition:
	$(CARGO) test --package optpart-partition

header:
	OPTPART_WRITE_HEADER=1 $(CARGO) test --package optpart-checks --test header headers_are_current

# What follows is for measuring, on this machine.
BUILT := $(CARGO_TARGET_DIR)/$(if $(CARGO_BUILD_TARGET),$(CARGO_BUILD_TARGET)/)release
DIST := $(BUILT)/dist
STATIC_LIBS := -lpthread -ldl -lm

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
compare-lists: partition
	$(CXX) -std=c++17 -O2 -DNDEBUG -Iinclude $(if $(DS2I),-I"$(DS2I)") benches/lists.cpp \
		"$(DIST)/liboptpart-partition.a" -o "$(BUILT)/lists"
	"$(BUILT)/lists" $(ARGS) "$(FILES)"/*.docs

# make notices PACKAGE=optpart-python prints the licences of what is compiled into a binding.
notices: $(BUILDER)
	@"$(BUILDER)" notices $(PACKAGE) $(SETTINGS)

# Writes optpart-VERSION.tgz. It needs npm, and `rustup target add wasm32-unknown-unknown`.
npm: $(BUILDER)
	$(CARGO) build --package optpart-js --profile wasm --target wasm32-unknown-unknown
	cd bindings/js && npm ci --no-audit --no-fund && rm -rf dist && npx tsc && npx tsc -p tsconfig.commonjs.json
	echo '{ "type": "commonjs" }' >bindings/js/dist/commonjs/package.json
	cp "$(CARGO_TARGET_DIR)/wasm32-unknown-unknown/wasm/optpart_js.wasm" bindings/js/dist/optpart.wasm
	cp LICENSE-APACHE LICENSE-MIT bindings/js/dist
	"$(BUILDER)" notices optpart-js --build "$(CARGO_TARGET_DIR)" --cargo $(CARGO) --rust-target wasm32-unknown-unknown \
		>bindings/js/dist/NOTICES
	npm pack --silent ./bindings/js

# Writes optpart-VERSION-*.whl.
wheel:
	python3 -m pip wheel --no-deps ./bindings/python

clean:
	$(CARGO) clean
