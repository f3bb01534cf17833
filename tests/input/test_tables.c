/* Games, matrices and vectors, and what every file goes through: encodings, gzip and limits. */
#include "input/bounds.h"
#include "support/readings.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define GAMES "x,y,z: WL. .WL LLW"
#define UNNAMED_GAMES "1,2,3: WL. .WL LLW"
#define RESULTS "1,0,NA\nNA,1,0\n0,0,1\n"
#define MATRIX "1.5 -2; 0 4; 5 6"

START_TEST(reads_games)
{
    ASSERT_READINGS(
        SOME_GAMES, {"x y z\n 1  0 NA \nNA  1  0 \n 0  0  1 \n", GAMES, ""},
        {"x,y,z\n" RESULTS, GAMES, ""}, {"x;y;z;\n1;0;;\n;1;0;\n0;0;1;\n;;;\n", GAMES, ""},
        {"Season 2\n\nx,y,z\n" RESULTS, GAMES, ""}, {RESULTS, UNNAMED_GAMES, ""},
        {",x,y,z\n0,1.0,0.0,\n1,,1.0,0.0\n2,0.0,0.0,1.0\n", GAMES, ""},
        {"\"x\" \"y\" \"z\"\n\"1\" 1 0 NA\n\"2\" NA 1 0\n\"3\" 0 0 1\n", GAMES, ""},
        {"set,x,y,z\n1,1,0,-\n2,-,1,0\n3,0,0,1\n", GAMES, ""},
        {"date,x,y,z\n1 May,1,0,\n1 May,,1,0\n2 May,0,0,1\n", GAMES, ""},
        {"x,y,z,note\n1,0,,close\n,1,0,\n0,0,1,rain\n", GAMES, ""},
        {"7,10,23\n" RESULTS, "7,10,23: WL. .WL LLW", ""},
        {"0,1,2\n" RESULTS, "0,1,2: WL. .WL LLW", ""}, {"x,y\n1,0\n", "x,y: WL", ""},
        {"x,y,z\n1,0,\n0,1,\n", "x,y,z: WL. LW.", ""},
        {"x,y,z\n,1,0\n,0,1\n", "x,y,z: .WL .LW", ""},
        {"x,y,z\nNA,0,1\n0,1,NA\n1,0,0\n", "x,y,z: .LW LW. WLL", ""},
        {"x,y,z\n0,1,0\n1,0,0\n", "x,y,z: LWL WLL", ""}, {"0,1,0\n1,0,0\n", "1,2,3: LWL WLL", ""},
        {"x,y,z\n-,1,0\n-,0,1\n1,0,\u2013\n", "x,y,z: .WL .LW WL.", ""},
        {"a b c d e f\n- - - - 1 0\n1 0 - - - -\n", "a,b,c,d,e,f: ....WL WL....", ""},
        {"", UNNAMED_GAMES, "games: [[1, 0, null], [~, 1, 0], [0, 0, 1]]"});
}

START_TEST(refuses_bad_games)
{
    ASSERT_READINGS(SOME_GAMES, {"x,y,z\n1,0,NA\n1,1,NA\n", "!f:3: game 2 has no loser", ""},
                    {"x,y,z\n1,0,NA\nNA,NA,NA\n", "!f:3: game 2 has no winner", ""},
                    {"x,y,z\n1,0,NA\n0,1,2\n", "!f:3: player 'z': expected 1 (won)", ""},
                    {"x,y,z\n1,0,NA\n0,1,0\n2,1,0\n", "!f:4: player 'x'", ""},
                    {"x,y,z\n1,o,0\n0,1,0\n", "!f:2: player 'y'", ""},
                    {"1,o,0\n0,1,0\n", "!f:1: player '2'", ""},
                    {"x,y,z\nW,L,L\n0,1,0\n1,0,0\n", "!f:2", ""},
                    {"x,y,z\n1,0,NA\n0,1\n", "!f:3: this row has 2 cells", ""},
                    {"x,y,x\n" RESULTS, "!'x' is used twice", ""},
                    {"x,,z\n" RESULTS, "!column 2 has no name", ""},
                    {"x,y\n" RESULTS, "!f:1: this header has 2 cells", ""},
                    {"x y\n1 0 0\n0 1 0\n", "!f:1: this header has 2 cells", ""},
                    {"x,y,z\n,-,\n" RESULTS, "!f:2: game 1 has no winner", ""},
                    {"x,y,z\n", "!no data", ""}, {"", "!game 1 has no loser", "games: [[1, 1]]"});
}

START_TEST(reads_matrices)
{
    ASSERT_READINGS(
        A_MATRIX, {"1.5,-2\n0,4\n5,6\n", MATRIX, ""}, {"1,5;-2\n0;4\n5;6\n", MATRIX, ""},
        {"1,5\t\xe2\x88\x92"
         "2\n0\t4\n5\t6\n",
         MATRIX, ""},
        {"\"1,5\",-2\n0,4\n5,6\n", MATRIX, ""}, {"1,5 -2\n0 4\n5 6\n", MATRIX, ""},
        {"# note\n 1.5e0  -2\n0 4\n5 6", MATRIX, ""}, {"V1,V2\n1.5,-2\n0,4\n5,6\n", MATRIX, ""},
        {"Title\nu,v\n1.5,-2\n0,4\n5,6\n", MATRIX, ""},
        {",0,1\n0,1.5,-2\n1,0,4\n2,5,6\n", MATRIX, ""},
        {"0,1\n1.5,-2.0\n0.0,4.0\n5.0,6.0\n", MATRIX, ""},
        {"\"V1\" \"V2\"\n\"1\" 1.5 -2\n\"2\" 0 4\n\"3\" 5 6\n", MATRIX, ""},
        {"\"1.5\",\"-2\"\n\"0\",\"4\"\n\"5\",\"6\"\n", MATRIX, ""},
        {"u,1.5,-2\nv,0,4\nw,5,6\n", MATRIX, ""}, {"0,1\n-1,0\n", "0 1; -1 0", ""},
        {"x,y\n1,5\n2,6\n3,7\n", "1 5; 2 6; 3 7", ""},
        {"X,Y\n1,5\n2,6\n3,7\n", "1 5; 2 6; 3 7", ""},
        {"%%MatrixMarket matrix array real general\n3 2\n1.5\n0\n5\n-2\n4\n6\n", MATRIX, ""},
        {"%%MatrixMarket matrix array real skew-symmetric\n3 3\n1\n2\n3\n",
         "0 -1 -2; 1 0 -3; 2 3 0", ""},
        {"%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n2 1 3\n2 2 4\n", "0 3; 3 4", ""},
        {",v,w,u\nu,2,3,1\nv,5,6,4\nw,8,9,7\n", "1 2 3; 4 5 6; 7 8 9", ""},
        {",v,t\nu,1,2\nv,3,4\n", "1 2; 3 4", ""}, {"", MATRIX, "A: [[1.5, -2], [0, 4], [5, 6]]"},
        {"", "1 2", "A: [1, 2]"});
}

START_TEST(refuses_bad_matrices)
{
    ASSERT_READINGS(
        A_MATRIX, {"1,2\n3\n4,5\n", "!f:2: this row has 1 cell,", ""},
        {"1,2\n3,NA\n", "!f:2: column 2: expected a finite number, not 'NA'", ""},
        {"1,2x\n3,4\n5,6\n", "!f:1: column 2", ""}, {"1,2\n3,4x\n5,6\n7,8\n", "!f:2: column 2", ""},
        {",2,3\n4,5,6\n7,8,9\n", "!f:1: column 1", ""}, {"1,2\n3,1e999\n", "!f:2: column 2", ""},
        {"1,2\n3,0x10\n", "!f:2: column 2", ""},
        {"1,250\t2\n3\t4\n", "!'1,250' could be decimal or stand between thousands", ""},
        {"1.250;2\n3;4\n", "!'1.250' could be decimal", ""},
        {"1.250;0,5\n3;4\n", "!'0,5' has a comma, but '1.250' on line 1 has a point", ""},
        {"%%MatrixMarket matrix array real general\n9999 9999\n", "!more than 25000000 entries",
         ""},
        {"", "!row 2 has 1 number, but row 1 has 2", "A: [[1, 2], [3]]"},
        {"", "!row 1, column 2: expected a number, not 'null'", "A: [[1, null]]"});
}

START_TEST(reads_vectors)
{
    const char *vector = "0.5 2 -3.25";
    ASSERT_READINGS(
        A_VECTOR, {"0.5\n2\n-3.25\n", vector, ""}, {"0.5,2,-3.25", vector, ""},
        {"mean\n0.5\n2\n-3.25\n", vector, ""}, {"0,5\n2\n-3,25\n", vector, ""},
        {"\"\",\"x\"\n\"1\",0.5\n\"2\",2\n\"3\",-3.25\n", vector, ""},
        {"\"x\"\n\"1\" 0.5\n\"2\" 2\n\"3\" -3.25\n", vector, ""},
        {",0\n0,0.5\n1,2.0\n2,-3.25\n", vector, ""}, {"u,v,w\n0.5,2,-3.25\n", vector, ""},
        {"u,0.5\nv,2\nw,-3.25\n", vector, ""}, {"0\n1\n2\n", "0 1 2", ""}, {"7", "7", ""},
        {"mean\n0,5\n2,0\n-3,25\n", vector, ""}, {"0,5\n2,0\n-3,25\n", "!decimal marks", ""},
        {"mean,\n0.5,\n2,\n-3.25,\n", vector, ""}, {"0,5;\n2;\n-3,25;\n", vector, ""},
        {"Priors\nmean\n0.5\n2\n-3.25\n", vector, ""}, {"mean\nInf\n2\n", "!f:2", ""},
        {"mean\nabout 1.5\n2\n3\n", "!f:2", ""}, {"#DIV/0!\n2\n3\n", "!f:1", ""},
        {"\uff10\uff0e\uff15\n2\n-3.25\n", vector, ""}, {"mean,0.5,2,-3.25\n", vector, ""},
        {"inf,2,3\n", "!f:1: column 1", ""}, {"#DIV/0!,2,3\n", "!f:1: column 1", ""},
        {"mean\n1\n\"\"\n3\n", "!f:3: expected a finite number", ""}, {"0.5x\n2\n3\n", "!f:1", ""},
        {"1\n2x\n3\n4\n", "!f:2", ""}, {"", "7", "A: 7"}, {"", "1 2", "A: [[1], [2]]"},
        {"", "!not 2 by 2", "A: [[1, 2], [3, 4]]"});
}

START_TEST(decodes_and_unpacks)
{
    static const char *const encodings[] = {"UTF-8",    "UTF-16", "UTF-16LE",
                                            "UTF-16BE", "UTF-32", "WINDOWS-1252"};
    const char *expected = "Zoë,€,Šárka: WL. .WL LLW";
    for (size_t i = 0; i < 2 * sizeof encodings / sizeof *encodings; i++) {
        scratch_write_encoded("f", "Zoë,€,Šárka\n" RESULTS, encodings[i / 2], i % 2);
        ASSERT_READINGS(SOME_GAMES, {NULL, expected, ""});
    }
    ck_assert(strstr(last_description, "(commas, Windows-1252, gzip)"));
    ASSERT_READINGS(SOME_GAMES,
                    {"\xef\xbb\xbfx,y,z\r\n1,0,NA\rNA,1,0\r\r\n0,0,1\r\n\x1a", GAMES, ""},
                    {"x,y,z\r\n1,0,0\r\n1,1,1\r\n", "!f:3:", ""},
                    {"Zo\xc3\xab,y,z\nRen\xe9,0,0\n", "!line 2 is not UTF-8", ""},
                    {"PK\3\4", "!save it as CSV", ""}, {"<?xml version", "!not a table", ""});
    scratch_write_bytes("f", "1,0\n0,1\n1,0\n0,1\n\0,1\n", 19);
    ASSERT_READINGS(SOME_GAMES, {NULL, "!not a text file", ""});
    scratch_write_encoded("f", RESULTS, "UTF-8", true);
    ck_assert(truncate("f", 20) == 0);
    ASSERT_READINGS(SOME_GAMES, {NULL, "!damaged or cut short", ""});
}

START_TEST(spells_out_control_characters)
{
    ASSERT_READINGS(SOME_GAMES, {"x,\033[2J\n1,0\n1,7\n", "!player '\\x1b[2J'", ""});
}

static void write_repeated(const char *before, const char *piece, size_t times)
{
    const size_t start = strlen(before), length = strlen(piece);
    char *text = calloc(start + length * times + 1, 1);
    for (size_t i = 0; i < start + length * times; i++)
        text[i] = *(i < start ? before + i : piece + (i - start) % length);
    scratch_write("f", text);
    free(text);
}

START_TEST(refuses_what_is_past_a_limit)
{
    write_repeated("", "x", MAX_LINE_BYTES + 1);
    ASSERT_READINGS(A_MATRIX, {NULL, "!f:1: this line is longer than 4 MiB", ""});
    write_repeated("", "1,", MAX_COLUMNS);
    ASSERT_READINGS(A_MATRIX, {NULL, "!f:1: this line has more than 200000 cells", ""});
    write_repeated("a,b\nb,", "x", MAX_NAME_BYTES + 1);
    ASSERT_READINGS(A_NETWORK, {NULL, "!longer than 1000 bytes", ""});
    write_repeated("1", ",0", MAX_MATRIX_NODES);
    ASSERT_READINGS(A_NETWORK, {NULL, "!more than 10000 nodes", ""});
    ASSERT_READINGS(SOME_GAMES, {NULL, "!the limits are 10000 players", ""});
    ck_assert(truncate("f", MAX_FILE_BYTES + 1) == 0);
    ASSERT_READINGS(A_NETWORK, {NULL, "!more than 256 MiB", ""});
}

void add_tests(TCase *tests)
{
    scratch_use(tests);
    tcase_add_test(tests, reads_games);
    tcase_add_test(tests, refuses_bad_games);
    tcase_add_test(tests, reads_matrices);
    tcase_add_test(tests, refuses_bad_matrices);
    tcase_add_test(tests, reads_vectors);
    tcase_add_test(tests, decodes_and_unpacks);
    tcase_add_test(tests, spells_out_control_characters);
    tcase_add_test(tests, refuses_what_is_past_a_limit);
}
