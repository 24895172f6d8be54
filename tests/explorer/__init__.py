"""The tests of the explorer are a package, so that they can share one browser and close it afterwards."""
