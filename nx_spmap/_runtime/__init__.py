"""What every subpackage shares: compilation, threads, seeds, progress bars and checks of arguments."""
