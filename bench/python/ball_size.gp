# Draws ball-size.csv, in the working directory, as a picture beside it.

set datafile separator ","
set terminal pngcairo size 820,440 font "sans,11" noenhanced
set output "ball-size.png"
set title "One 2-hop size, asked from Python"
set xlabel "vertices within two hops"
set ylabel "ms"
set logscale xy
set format x "%.0s%c"
set grid
set key top left Left reverse autotitle columnhead
array colours[6] = ["#0072b2", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#555555"]
array points[6] = [7, 6, 5, 9, 11, 13]
do for [i = 1:6] {
  set linetype i lw (i == 1 ? 4 : 2) pt points[i] ps 0.9 lc rgb colours[i]
}
plot for [i = 2:*] "ball-size.csv" using 1:i with linespoints
