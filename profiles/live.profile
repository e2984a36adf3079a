# gr_indel design OUT --code-rate 0.49 --p-sub 0.0 --insertion-share 0.5 --max-drift none --backward-share 1.0 --t-max 4 --period 64 --pilots 32 --length 3162 --min-degree 2 --max-degree 12 --burst-length 1000 --effort 2 --seed 1
gr-indel-profile 2
burst_length 1000
delays -1 2 0 2 4 1 3 0 4 2 3 0 4 1 2 0 4 2 3 1 4 1 3 0 4 1 2 0 3 1 2 0 2 -1 3 1 4 2 3 0 4 2 3 0 4 1 2 1 4 2 3 0 4 1 2 0 4 1 3 0 3 1 2 3
blocks 102 52 31
column 4 0 24 5 21 9 29 14 6 17 14 22 21 31 20 42 11 44 28 45 24 50 7 51 12
column 4 2 22 3 21 7 14 9 2 11 16 12 4 13 3 16 18 30 22 31 29 35 23 38 5
column 4 0 27 5 3 8 25 11 29 22 4 36 3 37 30 39 17 40 17 41 25 43 18 51 11
column 4 4 5 6 16 13 2 15 4 17 18 18 17 25 3 27 22 32 18 41 23 48 21 50 27
column 4 1 10 6 6 12 3 22 4 24 6 31 20 32 4 33 1 41 20 43 12 48 16 50 16
column 0 0 23 1 12 3 15 4 25 6 9 18 8 24 27 27 27 33 5 37 9 39 22 48 17
column 0 0 11 1 27 4 11 5 10 7 21 11 2 12 26 13 5 15 16 25 26 40 15 42 3
column 0 9 11 17 8 18 9 24 22 27 25 32 11 33 2 35 29 36 16 39 7 46 15 48 7
column 0 0 28 1 2 3 21 4 7 9 4 11 22 15 29 16 0 33 21 36 15 39 23 42 8
column 0 1 26 6 2 14 22 15 30 19 0 24 1 29 0 35 27 36 5 37 3 39 14 48 13
column 4 14 4 16 25 19 28 34 18 43 15
column 4 19 11 25 18 27 20 40 18 46 28
column 0 6 19 27 19 29 14 38 29 46 17
column 4 4 2 21 21 47 24
column 4 1 26 2 16 26 10
column 4 23 30 45 2 48 19
column 4 13 4 26 5 49 2
column 4 28 18 34 21 37 11
column 4 20 27 23 19 24 10
column 4 8 18 15 29 30 11
column 4 7 26 21 18 46 24
column 4 29 27 33 6 35 9
column 4 18 27 29 30 42 28
column 4 10 1 39 11 49 25
column 4 3 5 38 6 51 12
column 4 20 15 36 20 47 9
column 3 19 6 28 9 44 19
column 3 9 12 10 6 44 14
column 3 8 4 20 13 49 7
column 3 10 29 30 19 38 18
column 3 10 2 11 15 44 6
column 3 12 18 20 8 44 15
column 3 2 9 26 27 47 13
column 2 5 26 14 14 28 21
column 1 28 22 37 13 40 11
column 1 2 5 23 22 47 18
column 1 23 2 30 28 45 6
column 1 5 26 26 21 30 5
column 1 25 16 34 22 51 21
column 0 17 24 22 3 42 2
column 0 18 27 29 22 43 11
column 0 10 9 21 20 45 23
column 0 2 8 7 21 49 24
column 0 8 21 44 2 51 13
column 0 12 15 34 11 43 1
column 0 14 23 32 4 46 9
column 0 7 6 8 17 50 24
column 0 21 4 41 14 45 17
column 0 25 30 31 5 32 27
column 0 28 3 35 12 40 15
column 0 20 7 47 6 49 7
column 0 16 20 17 15 18 3
column 0 16 18 21 22 31 28
column 3 28 19 32 29
column 3 21 22 22 17
column 3 8 16 31 11
column 3 10 5 18 8
column 3 28 7 35 3
column 3 7 8 50 29
column 3 10 20 20 30
column 3 44 26 45 0
column 3 5 12 21 4
column 3 2 11 26 25
column 3 23 28 47 10
column 3 17 17 19 3
column 2 41 13 46 29
column 2 6 3 36 13
column 2 3 28 32 9
column 2 5 30 47 9
column 2 42 18 51 22
column 2 0 17 39 17
column 2 3 23 46 18
column 2 13 15 40 29
column 2 26 2 49 9
column 2 9 0 35 10
column 2 34 0 41 30
column 2 29 30 42 26
column 2 7 4 25 14
column 2 12 30 27 19
column 2 20 19 30 19
column 2 0 7 4 13
column 2 29 27 48 27
column 2 25 0 34 10
column 2 15 15 22 12
column 2 16 1 24 30
column 2 8 3 30 13
column 2 16 18 51 5
column 2 4 24 50 17
column 1 17 30 38 11
column 1 14 4 37 26
column 1 9 25 11 4
column 1 31 20 38 25
column 1 15 26 43 3
column 1 1 0 27 9
column 1 11 22 14 12
column 1 12 13 33 23
column 1 23 25 40 23
column 1 13 22 49 18
column 1 19 8 37 29
column 1 2 14 45 10
column 1 6 29 24 21
column 1 33 18 36 18
end
