plots_tests = \
	tests/plots/test_files \
	tests/plots/test_geometry \
	tests/plots/test_gnuplot \
	tests/plots/test_screen \
	tests/plots/test_window
check_PROGRAMS += $(plots_tests)
TESTS += $(plots_tests)

plots_test_support = tests/plots/support.c tests/plots/support.h
plots_test_libraries = libplots.a libengine.a $(CMOCKA_LIBS)

tests_plots_test_files_SOURCES = tests/plots/test_files.c $(plots_test_support)
tests_plots_test_files_LDADD = $(plots_test_libraries)

tests_plots_test_geometry_SOURCES = tests/plots/test_geometry.c $(plots_test_support)
tests_plots_test_geometry_LDADD = $(plots_test_libraries)

tests_plots_test_gnuplot_SOURCES = tests/plots/test_gnuplot.c $(plots_test_support)
tests_plots_test_gnuplot_LDADD = $(plots_test_libraries)

tests_plots_test_screen_SOURCES = tests/plots/test_screen.c $(plots_test_support)
tests_plots_test_screen_LDADD = $(plots_test_libraries)

tests_plots_test_window_SOURCES = tests/plots/test_window.c $(plots_test_support)
tests_plots_test_window_LDADD = $(plots_test_libraries)
