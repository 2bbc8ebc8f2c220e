# Uses liboptpart's source as subprojects/optpart. With -Dwhole=true it links the whole library too.
project('host', 'c', default_options: ['warning_level=2', 'werror=true'])
executable('host_partition', 'partitioner.c', dependencies: dependency('optpart-partition', fallback: 'optpart'))
if get_option('whole')
  executable('host_whole', 'host.c', dependencies: dependency('optpart', version: '>=1.4', static: true))
endif
