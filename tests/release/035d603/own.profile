# gr_indel design OUT --p-id 0.03 --p-sub 0.0 --insertion-share 0.5 --max-drift none --backward-share 0.0 --t-max 1 --period 64 --pilots 16 --length 3840 --min-degree 2 --max-degree 6 --burst-length 240 --effort 1 --seed 1
gr-indel-profile 2
burst_length 240
delays -1 0 1 0 1 0 0 0 1 0 0 1 0 0 1 0 0 -1 0 0 1 0 0 0 1 0 0 0 1 0 0 0
blocks 128 54 30
column 1 11 27 19 11 29 0 39 28 40 18 44 7
column 1 26 28 28 23 31 2 46 12 47 17 52 12
column 1 12 3 15 11 20 25 35 18 41 16 45 27
column 1 0 10 2 7 14 21 17 14 43 8 49 17
column 1 11 4 24 25 25 11 30 22 33 0 48 26
column 1 13 16 24 0 26 9 33 21 52 22 53 27
column 1 5 23 7 28 12 25 27 24 39 7 40 14
column 1 3 26 6 0 11 26 18 5 21 13 51 24
column 1 8 19 16 5 18 24 21 7 29 13 36 13
column 1 0 21 1 8 10 28 19 9 34 13 37 7
column 1 4 2 7 10 15 21 27 1 29 24 45 27
column 1 4 6 9 20 17 4 35 1 37 9 51 23
column 1 7 7 20 19 27 7 35 20 40 5 45 27
column 1 1 29 20 12 27 24 42 25 45 13 49 24
column 1 9 8 15 16 37 26 39 8 42 9 44 27
column 1 12 9 19 25 41 19 42 16 44 29 49 20
column 1 4 9 32 7 34 12 41 29 50 24 51 14
column 0 7 27 27 8 40 2 45 11 49 10 51 21
column 0 10 11 17 20 32 20
column 0 3 28 16 21 53 22
column 0 2 13 32 2 34 6
column 0 3 13 22 12 38 26
column 0 9 5 25 17 33 20
column 0 6 13 46 6 53 5
column 0 23 3 28 9 38 6
column 0 13 28 50 9 53 15
column 0 1 1 5 6 50 10
column 0 8 26 16 8 46 24
column 0 9 6 10 3 21 15
column 0 5 24 11 15 44 10
column 0 45 22 49 0 51 21
column 0 1 2 15 18 20 18
column 0 12 2 15 17 37 18
column 0 13 9 16 8 28 1
column 0 11 6 20 15 24 21
column 0 3 2 8 0 22 17
column 0 0 11 26 25 32 5
column 0 37 9 43 0 47 24
column 0 19 19 39 14 49 10
column 0 27 16 33 26 47 21
column 0 47 25 48 6 53 9
column 0 3 23 22 0 23 23
column 0 20 28 33 10 34 15
column 0 13 15 21 18 30 28
column 0 22 14 28 25 38 15
column 0 35 29 51 13 52 22
column 0 8 17 43 16 48 2
column 0 13 22 16 12 23 26
column 0 22 13 23 13 28 9
column 0 14 17 36 22 46 27
column 0 12 21 41 18 51 15
column 0 14 17 31 29 36 0
column 0 7 2 11 29 34 6
column 0 0 9 39 0 50 19
column 0 3 14 23 16 38 8
column 0 6 8 28 18 31 6
column 0 29 5 40 24 41 19
column 0 36 0 43 8 48 10
column 0 7 25 29 20 52 24
column 0 8 20 25 10 31 16
column 0 10 9 17 16 39 28
column 0 14 17 24 9 47 27
column 0 2 1 6 25 8 25
column 0 10 12 12 6 26 20
column 0 14 22 18 19 36 22
column 0 25 0 30 19 43 25
column 0 21 0 30 23 43 6
column 0 23 27 31 5 36 7
column 0 2 2 18 17 46 3
column 0 1 25 9 13 44 4
column 0 5 6 6 8 17 11
column 1 6 0 46 12
column 0 0 7 1 27 14 26
column 0 15 24 26 29 33 17
column 0 27 1 29 18 42 10
column 0 32 1 45 3 52 8
column 0 19 22 24 18 43 20
column 0 25 14 46 10 48 0
column 0 12 1 32 10 50 25
column 0 4 17 30 25 52 4
column 0 22 16 28 26 38 26
column 0 0 1 17 19 42 12
column 0 5 1 8 2 18 5
column 0 14 17 47 15 48 4
column 0 9 1 35 1 37 23
column 0 4 1 40 19 51 5
column 0 2 3 13 13 18 16
column 1 25 10 34 22
column 1 10 26 14 17
column 1 32 12 47 26
column 1 3 26 48 24
column 1 50 5 52 21
column 1 21 9 43 11
column 1 17 10 53 21
column 1 5 17 26 8
column 1 0 8 2 2
column 1 31 19 38 18
column 1 24 18 30 19
column 1 16 19 38 7
column 1 18 9 23 28
column 1 13 12 33 24
column 1 22 9 28 21
column 1 8 22 36 1
column 0 11 17 46 24
column 0 1 18 9 0
column 0 3 27 22 16
column 0 10 22 39 0
column 0 26 26 41 0
column 0 4 3 12 11
column 0 24 11 41 28
column 0 6 12 37 0
column 0 35 23 44 21
column 0 9 18 31 25
column 0 7 19 19 9
column 0 42 8 50 29
column 0 34 18 40 8
column 0 2 21 25 9
column 0 11 14 37 9
column 0 16 8 30 23
column 0 39 0 49 25
column 0 15 27 42 4
column 0 23 28 53 8
column 0 1 18 21 25
column 0 4 18 36 18
column 0 5 14 20 23
column 0 19 17 29 9
column 0 35 11 47 13
column 0 13 27 44 1
end
