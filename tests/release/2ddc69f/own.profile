# gr_indel design OUT --code-rate 0.5 --p-sub 0.0 --insertion-share 0.5 --max-drift 8 --t-max 3 --period 4 --length 2048 --min-degree 2 --max-degree 8 --burst-length 9 --effort 1 --seed 1
gr-indel-profile 1
burst_length 9
delays 2 1 3 0
blocks 128 64 16
column 3 13 7 27 14 36 1 40 4 51 12 53 14 61 5 62 8
column 3 7 5 9 3 15 13 22 10 42 0 49 4 50 0 61 13
column 3 17 9 19 6 21 9 24 1 30 9 31 15 36 13 49 6
column 3 7 0 15 14 17 7 20 0 21 3 24 7 46 14 50 5
column 3 12 13 14 4 34 14 40 3 41 10 55 3 57 11 59 4
column 3 0 12 4 1 43 5 47 2 48 7 51 10 52 15 57 15
column 3 3 6 10 6 11 13 18 3 41 1 42 4 45 10 53 13
column 3 18 6 20 2 35 3 41 2 44 5 47 13 56 15 60 9
column 3 0 1 8 3 9 10 25 5 26 11 55 14 59 2 62 2
column 3 0 14 21 12 27 14 33 2 52 0 56 4 57 11 62 3
column 3 2 12 8 15 11 8 20 15 31 7 34 15 48 10 49 6
column 2 6 7 29 11 38 11
column 2 16 13 28 13 52 5
column 2 13 5 48 4 59 7
column 2 11 0 40 8 61 12
column 2 2 15 39 0 42 2
column 2 1 11 28 4 29 3
column 2 6 1 34 1 37 15
column 2 23 7 53 12 58 10
column 2 23 15 44 8 54 1
column 2 29 14 30 15 39 10
column 2 7 9 37 6 63 8
column 2 5 12 36 15 47 1
column 1 1 8 32 1 35 0
column 1 26 9 42 0 52 0
column 1 28 13 47 5 60 8
column 1 13 5 35 9 43 11
column 1 14 2 19 3 56 6
column 1 9 11 31 8 52 5
column 1 8 10 28 2 29 10
column 1 39 9 45 5 57 8
column 1 16 10 58 10 62 3
column 1 45 10 58 2 60 9
column 1 18 3 24 3 43 8
column 1 2 0 59 8 60 1
column 1 26 12 42 1 56 3
column 1 5 10 36 4 44 11
column 1 19 0 21 5 24 2
column 1 11 3 39 15 46 13
column 1 7 15 12 8 51 4
column 1 36 13 43 1 49 0
column 1 32 12 38 4 63 8
column 1 3 10 31 2 55 4
column 1 9 7 15 5 17 5
column 1 8 9 12 8 55 11
column 1 0 0 1 12 10 1
column 1 13 15 30 1 32 2
column 1 10 14 31 7 53 11
column 1 6 4 23 8 63 7
column 1 1 15 44 12 54 0
column 1 5 1 6 8 41 14
column 0 16 1 30 15 61 5
column 0 18 6 24 5 59 13
column 0 15 12 19 11 48 9
column 0 25 5 33 4 51 13
column 0 1 12 35 12 54 12
column 0 21 0 25 3 27 3
column 0 16 7 40 15 62 12
column 0 5 8 32 9 38 13
column 0 4 13 8 12 11 10
column 0 12 10 41 15 46 8
column 3 14 7 26 11
column 1 10 15 48 5 54 3
column 1 13 14 17 14 31 11
column 0 20 11 40 14 43 9
column 0 10 12 28 6 39 9
column 1 37 0 38 4 63 13
column 1 22 9 51 1 61 2
column 0 30 12 34 14 46 7
column 0 0 3 18 0 27 2
column 0 7 7 20 2 22 9
column 0 19 1 30 0 59 7
column 0 0 2 9 1 31 9
column 0 4 10 15 12 22 13
column 0 21 12 22 10 33 10
column 0 4 15 48 10 57 14
column 0 3 1 4 5 48 13
column 0 23 9 37 10 38 7
column 0 3 1 17 8 42 12
column 0 14 0 50 2 52 8
column 0 14 5 50 6 56 5
column 0 3 11 33 4 49 11
column 0 25 5 29 1 33 7
column 0 10 10 39 12 45 12
column 0 13 10 26 14 42 6
column 0 2 10 55 0 58 9
column 0 18 14 25 14 27 6
column 0 15 13 50 9 56 10
column 3 35 5 58 7
column 3 39 13 50 1
column 3 25 9 45 15
column 3 1 12 9 6
column 3 3 6 44 11
column 3 4 9 30 3
column 3 32 8 37 0
column 3 16 11 19 1
column 3 16 11 23 11
column 3 5 13 12 8
column 3 46 10 60 14
column 3 32 14 43 14
column 3 24 9 29 10
column 3 6 7 63 1
column 3 13 7 33 10
column 3 10 13 38 12
column 3 22 6 58 12
column 3 2 7 54 14
column 3 38 10 63 13
column 3 27 10 28 2
column 2 34 5 40 7
column 2 20 2 45 11
column 2 0 2 53 5
column 2 6 13 54 7
column 2 36 7 61 15
column 2 5 12 23 8
column 2 47 8 49 7
column 2 8 3 12 12
column 2 47 14 60 5
column 2 43 14 57 10
column 2 14 12 26 10
column 2 7 1 41 0
column 2 51 4 55 0
column 2 29 0 40 13
column 2 35 8 44 1
column 2 53 8 62 7
column 2 8 10 11 0
column 2 1 4 37 10
column 2 2 6 17 3
column 2 34 11 46 9
end
