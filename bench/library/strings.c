/* Searches, splits, compares and converts a line of words, as narrow and as wide text. */
#define _GNU_SOURCE
#include <argz.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

#include "mix.h"

enum { WORDS = 24, LONGEST = 13 * WORDS + 1 };

static void mix_place(const void *found, const void *start) { mix(found ? (char *)found - (char *)start : -1); }

static void search(const char *text, size_t length, const char *word) {
  mix_place(strstr(text, word), text);
  mix_place(strcasestr(text, word), text);
  mix_place(memmem(text, length, text + length / 2, 40), text);
  mix_place(strrchr(text, word[1]), text);
  mix_place(memchr(text, word[2], length), text);
  mix_place(memrchr(text, word[0], length), text);
  mix_place(strpbrk(text, "qv"), text);
  mix(strspn(text, word) + strcspn(text, ";") + strnlen(text, 100));
}

static void split(char *text, const char *word) {
  char joined[LONGEST] = "", *rest;
  for (char *token = strtok_r(text, " ,;", &rest); token; token = strtok_r(NULL, " ,;", &rest)) {
    mix((strcasecmp(token, word) > 0) + (strncmp(token, word, 3) > 0) + (strverscmp(token, word) > 0));
    *token = isupper(*token) ? tolower(*token) : toupper(*token);
    if (below(3) == 0) strlcat(joined, token, sizeof joined);
  }
  memmove(joined + 3, joined, strlen(joined) + 1);
  mix_text(joined);
}

static void widen(const char *text) {
  wchar_t wide[64] = {0};
  char narrow[64];
  size_t length = mbstowcs(wide, text, COUNT(wide) - 1);
  for (size_t index = 0; index < length; index++) if (iswalpha(wide[index])) wide[index] = towupper(wide[index]);
  mix_place(wcsstr(wide, L"SHA"), wide);
  mix(wcslen(wide) + wcsspn(wide, L"AKLO") + wcswidth(wide, length));
  mix_bytes(narrow, wcstombs(narrow, wide, sizeof narrow));
}

static void rejoin(const char *text) {
  char *list;
  size_t size;
  argz_create_sep(text, ' ', &list, &size);
  argz_add(&list, &size, "end");
  mix(argz_count(list, size));
  argz_stringify(list, size, '/');
  mix_text(basename(list));
  free(list);
}

void use_strings(void) {
  char text[LONGEST], word[16], *end = text;
  for (int left = WORDS; left > 0; left--) {
    end = random_word(end);
    *end++ = "  ,;"[below(4)];
  }
  *end = '\0';
  random_word(word);
  search(text, end - text, word);
  widen(text);
  rejoin(text);
  split(text, word);
}
