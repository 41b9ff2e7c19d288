noinst_LIBRARIES += libplots.a
libplots_a_SOURCES = \
	plots/axes.c plots/axes.h \
	plots/csv.c plots/csv.h \
	plots/device.c plots/device.h \
	plots/figure.h \
	plots/file.c plots/file.h \
	plots/gnuplot.c plots/gnuplot.h \
	plots/layout.c plots/layout.h \
	plots/legend.c plots/legend.h \
	plots/marks.c plots/marks.h \
	plots/plotter.c plots/plotter.h \
	plots/quote.c plots/quote.h \
	plots/raster.c plots/raster.h \
	plots/script.c plots/script.h \
	plots/textplot.c plots/textplot.h \
	plots/ticks.c plots/ticks.h \
	plots/trace.c plots/trace.h
