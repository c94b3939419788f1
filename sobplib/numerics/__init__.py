"""Tools that know no physics: interpolation, sums of poles, least squares, compiled code and threads."""
