/* The names of a text, the built-in ones, and what a misspelt one may have meant. */
#include "problems/language/text/tokens.h"

#include <string.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static const struct {
  const char *name;
  de3i_op op;
} functions[] = {{"sin", OP_SIN},     {"cos", OP_COS},     {"tan", OP_TAN},     {"exp", OP_EXP},
                 {"log", OP_LOG},     {"abs", OP_ABS},     {"asin", OP_ASIN},   {"acos", OP_ACOS},
                 {"atan", OP_ATAN},   {"sinh", OP_SINH},   {"cosh", OP_COSH},   {"tanh", OP_TANH},
                 {"asinh", OP_ASINH}, {"acosh", OP_ACOSH}, {"atanh", OP_ATANH}, {"expm1", OP_EXPM1},
                 {"log1p", OP_LOG1P}, {"log10", OP_LOG10}, {"cbrt", OP_CBRT},   {"sign", OP_SIGN},
                 {"min", OP_MIN},     {"max", OP_MAX},     {"step", OP_STEP},   {"gamma", OP_GAMMA},
                 {"erf", OP_ERF},     {"erfc", OP_ERFC},   {"erfcx", OP_ERFCX}, {"j0", OP_J0},
                 {"j1", OP_J1},       {"ln", OP_LOG},      {"arcsin", OP_ASIN}, {"arccos", OP_ACOS},
                 {"arctan", OP_ATAN}, {"Γ", OP_GAMMA}};

static const struct {
  const char *name;
  de3i_builtin builtin;
} others[] = {{"sqrt", BUILTIN_SQRT},     {"int", BUILTIN_INT},
              {"caputo", BUILTIN_CAPUTO}, {"invlaplace", BUILTIN_INVLAPLACE},
              {"pi", BUILTIN_PI},         {"π", BUILTIN_PI},
              {"e", BUILTIN_E},           {"i", BUILTIN_I}};

static bool same(const char *x, const char *y) {
  return *x == *y && !strcmp(x, y);
}

static void find_builtin(de3i_symbol *symbol) {
  for (size_t i = 0; i < COUNT(functions); i++)
    if (same(symbol->name, functions[i].name)) {
      symbol->builtin = BUILTIN_FUNCTION;
      symbol->op = functions[i].op;
    }
  for (size_t i = 0; i < COUNT(others); i++)
    if (same(symbol->name, others[i].name))
      symbol->builtin = others[i].builtin;
}

static de3i_name *bucket_of(const de3i_symbols *symbols, const char *name) {
  uint32_t hash = 2166136261U; /* FNV-1a */
  for (; *name; name++)
    hash = (hash ^ (unsigned char)*name) * 16777619U;
  return &symbols->buckets[(hash ^ hash >> 16) & (uint32_t)(symbols->bucket_count - 1)];
}

static void insert(de3i_symbols *symbols, de3i_name symbol) {
  de3i_name *bucket = bucket_of(symbols, symbol->name);
  symbol->next_in_bucket = *bucket;
  *bucket = symbol;
}

de3i_name de3i_intern(de3i_job *job, de3i_symbols *symbols, const char *name) {
  if (symbols->all.count >= symbols->bucket_count) {
    symbols->bucket_count = symbols->bucket_count ? 4 * symbols->bucket_count : 32;
    symbols->buckets = de3i_take(job, symbols->bucket_count, sizeof(de3i_name));
    for (int i = 0; i < symbols->all.count; i++)
      insert(symbols, symbols->all.at[i]);
  }
  for (de3i_name symbol = *bucket_of(symbols, name); symbol; symbol = symbol->next_in_bucket) {
    de3i_spend(job, 1);
    if (same(symbol->name, name))
      return symbol;
  }
  de3i_name symbol = de3i_take(job, 1, sizeof *symbol);
  symbol->name = de3i_keep_copy(job, name, strlen(name) + 1, 1);
  find_builtin(symbol);
  insert(symbols, symbol);
  DE3I_PUSH(job, symbols->all, symbol);
  return symbol;
}

static int lower(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool same_but_for_case(const char *x, const char *y) {
  for (; *x && lower(*x) == lower(*y); x++)
    y++;
  return !*x && !*y;
}

/* 0 for a slip of case alone; 1 for one letter more, less or changed, or two swapped; else 2. */
static int slips(const char *x, const char *y) {
  for (; *x && lower(*x) == lower(*y); x++)
    y++;
  if (!*x && !*y)
    return 0;
  if ((*x && same_but_for_case(x + 1, y)) || (*y && same_but_for_case(x, y + 1)))
    return 1;
  if (!*x || !*y)
    return 2;
  bool swapped = x[0] == y[1] && x[1] == y[0] && same_but_for_case(x + 2, y + 2);
  return swapped || same_but_for_case(x + 1, y + 1) ? 1 : 2;
}

/* Whether `word` is the name of the Greek letter. */
static bool spells(const char *word, const char *letter) {
  static const char *const words[] = {
      "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
      "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
  uint32_t code;
  size_t size = strlen(letter);
  return size == 2 && de3i_read_utf8(letter, size, &code) && code - 0x03B1 < COUNT(words) &&
         same(word, words[code - 0x03B1]);
}

typedef struct guess {
  const char *typed, *best;
  int slips;
} guess;

static void consider(guess *g, const char *name) {
  int count = spells(g->typed, name) || spells(name, g->typed) ? 0 : slips(g->typed, name);
  bool too_short = count && (strlen(name) < 3 || strlen(g->typed) < 3);
  if (count < g->slips && !too_short && !same(g->typed, name))
    *g = (guess){g->typed, name, count};
}

static const char *name_in_other_systems(const char *name) {
  static const char *const pairs[][2] = {
      {"integral", "int"},       {"integrate", "int"}, {"quad", "int"},
      {"heaviside", "step"},     {"unitstep", "step"}, {"sgn", "sign"},
      {"fabs", "abs"},           {"tgamma", "gamma"},  {"arcsinh", "asinh"},
      {"arsinh", "asinh"},       {"arccosh", "acosh"}, {"arcosh", "acosh"},
      {"arctanh", "atanh"},      {"artanh", "atanh"},  {"tg", "tan"},
      {"lg", "log10"},           {"besselj0", "j0"},   {"besselj1", "j1"},
      {"ilaplace", "invlaplace"}};
  for (size_t i = 0; i < COUNT(pairs); i++)
    if (same_but_for_case(name, pairs[i][0]))
      return pairs[i][1];
  return NULL;
}

const char *de3i_suggest(const de3i_symbols *symbols, const char *name, bool called) {
  if (called && name_in_other_systems(name))
    return name_in_other_systems(name);
  guess g = {name, NULL, 2};
  for (int i = 0; i < symbols->all.count; i++)
    if (symbols->all.at[i]->role != ROLE_NONE)
      consider(&g, symbols->all.at[i]->name);
  for (size_t i = 0; i < COUNT(others); i++)
    if (called == (others[i].builtin < BUILTIN_PI) && others[i].builtin != BUILTIN_I)
      consider(&g, others[i].name);
  for (size_t i = 0; called && i < COUNT(functions); i++)
    consider(&g, functions[i].name);
  return g.best;
}
