# Draws results.csv, in the working directory, as four pictures beside it.

set datafile separator ","
set terminal pngcairo size 1100,440 font "sans,11" noenhanced
set grid
set style data linespoints
do for [i = 1:5] {
  set linetype i lw 2 pt 7 ps 0.7 lc rgb word("#0072b2 #d55e00 #009e73 #cc79a7 #555555", i)
}

phis = "0.1 0.25 0.5 0.75 1"
rows(measure, sketch, more) = \
  sprintf("< awk -F, '$1 == \"%s\" && $2 == \"%s\" && %s' results.csv", measure, sketch, more)
has(measure) = system(sprintf("grep -c ^%s, results.csv || true", measure)) + 0
# At the end of the stream, or in the top 1%, for one k. Phi = 0 has no k.
by_phi(measure, sketch, k, percent) = \
  rows(measure, sketch, sprintf("($4 == %s || $3 == 0) && $5 == %d", k, percent))

set output "coverage.png"
set multiplot layout 1,2 title "Share of the 2-ball that the lazy set holds; dashed: 1 / (1 + phi)"
set xlabel "% of the stream"
set yrange [0.38:1.01]
set key bottom left horizontal
do for [k in "0 2"] {
  set title "k = ".k
  plot for [i = 1:5] rows("coverage", "exact", "$3 == ".word(phis, i)." && $4 == ".k) \
         using 5:6 lt i title "phi ".word(phis, i), \
       for [i = 1:5] 1 / (1 + word(phis, i)) lt i lw 1 dt 2 notitle
}
unset multiplot

set xlabel "phi"
set yrange [0:*]
set key top left vertical

set output "errors.png"
set multiplot layout 1,2 title "Mean relative error at the end of the stream, without settling"
set offsets 0, 0, 0.05, 0
do for [side = 1:(has("jaccard_error") ? 2 : 1)] {
  measure = word("size_error jaccard_error", side)
  sketches = word("kmv-32 minhash-100", side)." twohop"
  set title word("size Jaccard", side)
  plot for [i = 1:2] for [k in "0 2"] by_phi(measure, word(sketches, i), k, 100) \
         using 3:6 lt i dt 1 + (k == 0) title word(sketches, i).", k = ".k
}
unset multiplot
unset offsets

set output "cost.png"
set multiplot layout 1,2 title "The cost of an edge; phi = 0 is the baseline"
set key top right
set logscale y
set yrange [*:*]
set title "unions; dashed: 4 + 4 / phi + 2k"
plot for [i = 1:4] by_phi("unions_per_edge", "kmv-32", word("0 2 4 8", i), 100) \
       using 3:6 lt i title "k = ".word("0 2 4 8", i), \
     for [i = 1:4] [0.1:1] 4 + 4 / x + 2 * word("0 2 4 8", i) lt i lw 1 dt 2 notitle
set title "nanoseconds on one core, k = 2"
sketches = "kmv-32 twohop minhash-100"
plot for [i = 1:3] by_phi("ns_per_edge", word(sketches, i), "2", 100) \
       using 3:6 lt i title word(sketches, i)
unset multiplot
unset logscale y

if (has("recall")) {
  set output "ranking.png"
  set multiplot layout 1,3 title "Against exact harmonic centrality; phi = 0.25, k = 2"
  set xlabel "top % of vertices"
  set yrange [0:1]
  set key bottom right
  do for [measure in "recall spearman kendall"] {
    set title measure
    plot for [i = 1:2] rows(measure, word(sketches, i), "$3 == 0.25 && $4 == 2") \
           using 5:6 lt i title word(sketches, i), \
         rows(measure, "exact", "1") using 5:6 lt 5 title "exact 2-hop score"
  }
  unset multiplot
}
