/* cmocka, with the headers that it needs first. */
#ifndef DCS_TESTS_TEST_H
#define DCS_TESTS_TEST_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define TEST(name) static void name(__attribute__((unused)) void **state)

#endif
