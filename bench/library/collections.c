/* Allocates records, sorts them, and finds them in an array and in a tree. */
#define _GNU_SOURCE
#include <malloc.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "mix.h"

enum { RECORDS = 40 };

struct record {
  char *name;
  int64_t key;
  float score;
};

static int by_name(const void *one, const void *other) {
  return strcmp(((const struct record *)one)->name, ((const struct record *)other)->name);
}

static int by_key(const void *one, const void *other) {
  int64_t difference = ((const struct record *)one)->key - ((const struct record *)other)->key;
  return (difference > 0) - (difference < 0);
}

static int by_score(const void *one, const void *other, void *sign) {
  float difference = ((const struct record *)one)->score - ((const struct record *)other)->score;
  return *(int *)sign * ((difference > 0) - (difference < 0));
}

static void visit(const void *node, VISIT order, int depth) { mix(order + depth); }

static void search(struct record *records) {
  void *tree = NULL;
  for (int index = 0; index < RECORDS; index++) tsearch(&records[index], &tree, by_key);
  twalk(tree, visit);
  for (int index = 0; index < RECORDS; index++) {
    struct record *wanted = &records[below(RECORDS)];
    mix((struct record *)bsearch(wanted, records, RECORDS, sizeof *records, by_name) - records);
    mix(tfind(wanted, &tree, by_key) != NULL);
    tdelete(&records[index], &tree, by_key);
  }
}

void use_collections(void) {
  struct record *records = NULL;
  for (int index = 0; index < RECORDS; index++) {
    char name[16];
    random_word(name);
    if (index % 8 == 0) records = reallocarray(records, index + 8, sizeof *records);
    records[index] = (struct record){strdup(name), lrand48() * (int64_t)random() / (1 + below(999)), drand48()};
  }
  qsort_r(records, RECORDS, sizeof *records, by_score, &(int){-1});
  mix_text(records->name);
  qsort(records, RECORDS, sizeof *records, by_name);
  search(records);

  void *blocks[] = {calloc(1 + below(40), 12), memalign(64, 1 + below(300)), malloc(1 + below(900))};
  for (size_t index = 0; index < COUNT(blocks); index++) {
    mix(malloc_usable_size(blocks[index]));
    free(blocks[index]);
  }
  for (int index = 0; index < RECORDS; index++) free(records[index].name);
  free(records);
}
