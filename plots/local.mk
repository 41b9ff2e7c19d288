noinst_LIBRARIES += libplots.a
libplots_a_SOURCES = plots/figure.h plots/gnuplot.h plots/plotter.h
