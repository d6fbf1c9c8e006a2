lib_sources += files('argument.c', 'build.c', 'builtin.c', 'counts.c', 'decode.c',
  'default_reports.c', 'edit.c', 'expr.c', 'expr_print.c', 'expr_series.c', 'expr_walk.c',
  'glyph.c', 'jet.c', 'key.c', 'matching.c', 'message.c', 'method.c', 'names.c', 'parse.c',
  'parse_name.c', 'paste.c', 'pool.c', 'problem.c', 'reader.c', 'scan.c', 'source.c',
  'spelling.c', 'split.c', 'statements.c', 'taylor.c')
