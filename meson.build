# As a subproject, this gives the dependencies `optpart` and `optpart-partition`. Both are static, and each is
# built, by packaging/builder, only if something links it. By itself, it builds and installs all the libraries.
project('optpart', 'c', version: '1.4.0', license: 'MIT OR Apache-2.0', meson_version: '>= 0.60')

least_rust = import('fs').read('Cargo.toml').split('\nrust-version = "')[1].split('"')[0]
needs_rust = f'optpart needs Rust @least_rust@ or later (see https://rustup.rs)'
rust = {}
foreach name : ['cargo', 'rustc']
  tool = find_program(name, native: true, required: false)
  if not tool.found()
    error(f'@needs_rust@, but @name@ is not on the PATH.')
  endif
  answer = run_command(tool, '--version', check: false)
  said = (answer.stdout() + answer.stderr()).strip()
  if answer.returncode() != 0 or answer.stdout().split()[1].version_compare('<' + least_rust)
    error('@0@, but @1@ says: @2@'.format(needs_rust, tool.full_path(), said))
  endif
  rust += {name: tool.full_path()}
endforeach

out = meson.current_build_dir()
builder = out / 'optpart-builder' + (build_machine.system() == 'windows' ? '.exe' : '')
settings = [
  '--source', meson.current_source_dir(), '--build', out / 'cargo', '--out', out,
  '--cargo', rust['cargo'], '--locked', '--rustc', rust['rustc'], '--rust-target', get_option('target_triple'),
  '--is-cross', meson.is_cross_build().to_string(),
  '--cc', meson.get_compiler('c').cmd_array(), '--host-flags', get_option('c_args'),
]
run_command(rust['rustc'], '--edition', '2024', files('packaging/builder/main.rs'), '-o', builder, check: true)
facts = {}
foreach line : run_command(builder, 'describe', settings, check: true).stdout().strip().split('\n')
  facts += {line.split('=')[0]: line.split('=')[1]}
endforeach

archives = {}
foreach part, file : {'partition': facts['PARTITION_ARCHIVE'], 'static': facts['WHOLE_ARCHIVE']}
  archives += {part: custom_target(output: file, depfile: file + '.d', command: [builder, 'build', part, settings],
                                   console: true, build_by_default: not meson.is_subproject())}
endforeach

optpart_partition_dep = declare_dependency(link_with: archives['partition'], include_directories: 'include')
optpart_dep = declare_dependency(link_with: archives['static'], include_directories: 'include',
                                 link_args: (facts['DROP_UNUSED'] + ' ' + facts['SYSTEM_LIBRARIES']).split())
foreach is_static : [true, false]
  meson.override_dependency('optpart-partition', optpart_partition_dep, static: is_static)
  meson.override_dependency('optpart', optpart_dep, static: is_static)
endforeach

if not meson.is_subproject()
  custom_target(output: facts['SHARED_FILE'], depfile: facts['SHARED_FILE'] + '.d', depends: archives['static'],
                command: [builder, 'build', 'shared', 'zlib', settings], console: true, build_by_default: true)
  meson.add_install_script(builder, 'install', 'partition', 'static', 'shared', 'zlib', settings,
                           '--prefix', get_option('prefix'), '--bindir', get_option('bindir'),
                           '--libdir', get_option('libdir'), '--includedir', get_option('includedir'))
endif
