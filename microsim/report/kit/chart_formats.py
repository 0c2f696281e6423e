from microsim.support.chart_formats import checked_formats as checked_formats
