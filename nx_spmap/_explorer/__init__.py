"""The map as a web page. Bokeh, which draws it, is imported only on use."""
