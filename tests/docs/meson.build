test('docs-links', find_program('links.py'), suite: 'docs')
