# What is installed besides the program and its examples.
dist_man_MANS = share/tailbound.1
EXTRA_DIST += docs share/tailbound.bash

# Bash loads a completion by the name of its command.
bashcompletiondir = $(datadir)/bash-completion/completions

# The manual keeps its layout, so that its links hold.
list_manual = (cd '$(top_srcdir)' && ls README.md && find docs -type f ! -name '*~')

install-data-local:
	$(MKDIR_P) '$(DESTDIR)$(bashcompletiondir)'
	$(INSTALL_DATA) '$(top_srcdir)/share/tailbound.bash' '$(DESTDIR)$(bashcompletiondir)/tailbound'
	$(list_manual) | while read -r page; do \
		$(MKDIR_P) '$(DESTDIR)$(docdir)/'"$$(dirname "$$page")" && \
		$(INSTALL_DATA) '$(top_srcdir)/'"$$page" '$(DESTDIR)$(docdir)/'"$$page" || exit; \
	done

uninstall-local:
	rm -f '$(DESTDIR)$(bashcompletiondir)/tailbound'
	$(list_manual) | while read -r page; do rm -f '$(DESTDIR)$(docdir)/'"$$page" || exit; done

uninstall-hook:
	for folder in '$(DESTDIR)$(docdir)' '$(DESTDIR)$(pkgdatadir)'; do \
		test ! -d "$$folder" || find "$$folder" -depth -type d -empty -exec rmdir {} ';'; \
	done

# The installed program finds its examples, and proves a bound.
installcheck-local:
	unset TAILBOUND_EXAMPLES; cd / && \
	'$(DESTDIR)$(bindir)/tailbound$(EXEEXT)' --json walk_int -c 'order 2; synth' | \
		grep -q '"upper_exact":"2320"'
