/* Runs a list of steps over three planes in one pass. It only speeds up what numpy defines.
 *
 * Pixels are widened to double a block at a time, each step is a plain loop that the compiler
 * vectorises, and the block is narrowed again. A pixel whose input is not finite, or whose result does
 * not fit its type, is left unwritten and marked, for the caller to redo. native.py makes the steps.
 */

#define Py_LIMITED_API 0x030B0000
#include <Python.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

/* clang-cl has all of GCC's extensions that are used here, but does not say that it is GCC. */
#if defined(__GNUC__) || defined(__clang__)
#define INLINE static inline __attribute__((always_inline))
#define ALIGNED __attribute__((aligned(64)))
#else
#define INLINE static __inline
#define ALIGNED
#define restrict __restrict
#endif
#if (defined(__GNUC__) || defined(__clang__)) && defined(__x86_64__)
#define HAS_X86_BUILDS
#include <cpuid.h>
#include <immintrin.h>
#ifdef _MSC_VER /* there, an older immintrin.h leaves out whatever the whole file is not compiled for */
#include <smmintrin.h>
#include <avxintrin.h>
#include <f16cintrin.h>
#endif
#endif

enum { BLOCK = 256, STEP_SIZE = 10, HALVES = 65536 };
enum { MATRIX, TO_LOG, FROM_LOG, KNEE, POWER, COMPRESS, DIVIDE, MULTIPLY, STEP_KINDS };
enum { PORTABLE, AVX2, AVX512 };

typedef struct {
    char *data;
    Py_ssize_t row, column, size; /* two strides and the size of a value, in bytes */
} Plane;

typedef struct {
    const double *steps; /* for each, its kind and then its constants */
    Py_ssize_t step_count, height, width;
    const float *table; /* if not NULL, what each half pattern of the source stands for */
    Plane source[3], target[3], alpha, faults;
} Work;

/* Bits ------------------------------------------------------------------------------------------ */

INLINE uint32_t bits_of_float(float x) { uint32_t b; memcpy(&b, &x, 4); return b; }
INLINE float float_of_bits(uint32_t b) { float x; memcpy(&x, &b, 4); return x; }
INLINE uint64_t bits_of_double(double x) { uint64_t b; memcpy(&b, &x, 8); return b; }
INLINE double double_of_bits(uint64_t b) { double x; memcpy(&x, &b, 8); return x; }
/* These sort as magnitudes do, with Inf and NaN above every number. */
INLINE int32_t magnitude(float x) { return (int32_t)(bits_of_float(x) & 0x7FFFFFFF); }

/* With an int index, `2 * i` may wrap under Python's -fwrapv, and these two are then not vectorised. */
static void widen_portably(const char *restrict halves, float *restrict out, int n) {
    for (Py_ssize_t i = 0; i < n; i++) {
        uint16_t h;
        memcpy(&h, halves + 2 * i, 2);
        float size = float_of_bits((uint32_t)(h & 0x7FFF) << 13) * 0x1p112f;
        uint32_t not_finite = (h & 0x7C00) == 0x7C00 ? 0x7F800000 : 0;
        out[i] = float_of_bits(bits_of_float(size) | not_finite | (uint32_t)(h & 0x8000) << 16);
    }
}

/* For values in half's range. Adding a float 2^13 times larger rounds to half's precision, ties to even. */
static void narrow_portably(const float *restrict values, char *restrict halves, int n) {
    for (Py_ssize_t i = 0; i < n; i++) {
        uint32_t bits = bits_of_float(values[i]), exponent = bits >> 23 & 0xFF;
        exponent = exponent < 113 ? 113 : exponent;
        float sum = float_of_bits(bits & 0x7FFFFFFF) + float_of_bits((exponent + 13) << 23);
        uint16_t h = (uint16_t)((bits >> 16 & 0x8000) + ((exponent - 113) << 10) + (bits_of_float(sum) & 0xFFF));
        memcpy(halves + 2 * i, &h, 2);
    }
}

#ifdef HAS_X86_BUILDS
__attribute__((target("avx,f16c"))) static void widen_f16c(const char *halves, float *out, int n) {
    int i = 0;
    for (; i + 8 <= n; i += 8)
        _mm256_storeu_ps(out + i, _mm256_cvtph_ps(_mm_loadu_si128((const void *)(halves + 2 * i))));
    _mm256_zeroupper();
    widen_portably(halves + 2 * i, out + i, n - i);
}

__attribute__((target("avx,f16c"))) static void narrow_f16c(const float *values, char *halves, int n) {
    int i = 0;
    for (; i + 8 <= n; i += 8)
        _mm_storeu_si128((void *)(halves + 2 * i), _mm256_cvtps_ph(_mm256_loadu_ps(values + i), 0));
    _mm256_zeroupper();
    narrow_portably(values + i, halves + 2 * i, n - i);
}
#endif

/* Arithmetic: good to 3e-10, without branches, and NaN stays NaN ---------------------------------- */

/* For x above 0. With x = m 2^e and m near 1, this is e plus the series of 2 atanh((m - 1) / (m + 1)). */
INLINE double log_2(double x) {
    const uint64_t one = bits_of_double(1.0), root_half = bits_of_double(0.7071067811865476);
    uint64_t biased = (bits_of_double(x) + one - root_half) >> 52;
    double e = double_of_bits(bits_of_double(0x1p52) | biased) - (0x1p52 + 1023);
    double m = double_of_bits(bits_of_double(x) + one - (biased << 52));
    double s = (m - 1) / (m + 1), q = s * s;
    double series = 1 + q * (1. / 3 + q * (1. / 5 + q * (1. / 7 + q * (1. / 9 + q * (1. / 11)))));
    return e + s * series * (2 / 0.6931471805599453) + (x - x);
}

/* The nearest whole power of 2, times the series of exp for the rest. */
INLINE double exp_2(double x) {
    x = x > 1025 ? 1025 : x;
    x = x < -1021 ? -1021 : x;
    double rounded = x + 0x1.8p52, r = (x - (rounded - 0x1.8p52)) * 0.6931471805599453;
    double high = 1. / 24 + r * (1. / 120 + r * (1. / 720 + r * (1. / 5040 + r * (1. / 40320))));
    double series = 2 + r * (2 + r * (1 + r * (1. / 3 + r * 2 * high)));
    return series * double_of_bits((bits_of_double(rounded) + 1022) << 52);
}

/* Steps ------------------------------------------------------------------------------------------- */

INLINE void matrix(double v[3][BLOCK], int n, const double *k) {
    for (int i = 0; i < n; i++) {
        double r = v[0][i], g = v[1][i], b = v[2][i];
        v[0][i] = k[0] * r + k[1] * g + k[2] * b;
        v[1][i] = k[3] * r + k[4] * g + k[5] * b;
        v[2][i] = k[6] * r + k[7] * g + k[8] * b;
    }
}

/* Up to k[0], the line k[1] x + k[2]. Above it, k[5] log2(k[3] x + k[4]) + k[6]. */
INLINE void to_log(double *v, int n, const double *k) {
    for (int i = 0; i < n; i++) {
        double curve = k[5] * log_2(k[3] * v[i] + k[4]) + k[6];
        v[i] = v[i] <= k[0] ? k[1] * v[i] + k[2] : curve;
    }
}

/* Up to k[0], the line k[1] (x - k[2]). Above it, k[5] 2^(k[3] x + k[4]) + k[6], but at most k[7]. */
INLINE void from_log(double *v, int n, const double *k) {
    for (int i = 0; i < n; i++) {
        double curve = k[5] * exp_2(k[3] * v[i] + k[4]) + k[6];
        curve = curve > k[7] ? k[7] : curve;
        v[i] = v[i] <= k[0] ? k[1] * (v[i] - k[2]) : curve;
    }
}

/* Below k[0], the line k[1] x + k[2]. */
INLINE void knee(double *v, int n, const double *k) {
    for (int i = 0; i < n; i++) v[i] = v[i] < k[0] ? k[1] * v[i] + k[2] : v[i];
}

/* Slope, offset, and the power of what is above 0. */
INLINE void power(double *v, int n, double slope, double offset, double exponent) {
    double logs[BLOCK]; /* a loop for each series keeps more of them in flight than one loop for both */
    for (int i = 0; i < n; i++) v[i] = v[i] * slope + offset;
    if (exponent == 1) return;
    for (int i = 0; i < n; i++) logs[i] = exponent * log_2(v[i]);
    for (int i = 0; i < n; i++) {
        double raised = exp_2(logs[i]);
        v[i] = v[i] > 0 ? raised : v[i];
    }
}

/* Moves components towards the largest. Constants: three thresholds, three scales, and the power. */
INLINE void compress(double v[3][BLOCK], int n, const double *k) {
    double top[BLOCK], excess[BLOCK];
    int places[BLOCK];
    for (int i = 0; i < n; i++) {
        double larger = v[0][i] > v[1][i] ? v[0][i] : v[1][i];
        top[i] = larger > v[2][i] ? larger : v[2][i];
    }
    for (int c = 0; c < 3; c++) {
        double *x = v[c], threshold = k[c], scale = k[3 + c];
        int64_t any = 0;
        for (int i = 0; i < n; i++) {
            x[i] = top[i] == 0 ? x[i] - x[i] : x[i];
            any |= top[i] - x[i] > threshold * fabs(top[i]) ? 1 : 0;
        }
        if (!any) continue;
        int far = 0; /* few are, so they are gathered */
        for (int i = 0; i < n; i++) {
            places[far] = i;
            far += top[i] - x[i] > threshold * fabs(top[i]);
        }
        for (int j = 0; j < far; j++)
            excess[j] = ((top[places[j]] - x[places[j]]) / fabs(top[places[j]]) - threshold) / scale;
        for (int j = 0; j < far; j++) {
            double d = excess[j] > 0 ? excess[j] : 1e-300;
            excess[j] = d * exp_2(log_2(1 + exp_2(k[6] * log_2(d))) / -k[6]);
        }
        for (int j = 0; j < far; j++)
            x[places[j]] = top[places[j]] - (threshold + scale * excess[j]) * fabs(top[places[j]]);
    }
}

INLINE void apply(const double *step, double v[3][BLOCK], const float *alpha, int n) {
    double k[STEP_SIZE - 1]; /* a copy, which the compiler knows that no store can change */
    memcpy(k, step + 1, sizeof k);
    int kind = (int)step[0];
    if (kind == MATRIX) matrix(v, n, k);
    if (kind == COMPRESS) compress(v, n, k);
    for (int c = 0; c < 3; c++) {
        if (kind == TO_LOG) to_log(v[c], n, k);
        if (kind == FROM_LOG) from_log(v[c], n, k);
        if (kind == KNEE) knee(v[c], n, k);
        if (kind == POWER) power(v[c], n, k[c], k[3 + c], k[6 + c]);
        if (kind == DIVIDE) for (int i = 0; i < n; i++) v[c][i] /= alpha[i];
        if (kind == MULTIPLY) for (int i = 0; i < n; i++) v[c][i] *= alpha[i];
    }
}

/* Blocks ------------------------------------------------------------------------------------------ */

typedef void Widen(const char *, float *, int);
typedef void Narrow(const float *, char *, int);

INLINE char *place(Plane p, Py_ssize_t y, Py_ssize_t x) { return p.data + y * p.row + x * p.column; }

INLINE void copy(char *to, Py_ssize_t to_step, const char *from, Py_ssize_t from_step, Py_ssize_t size, int n) {
    if (to_step == size && from_step == size) memcpy(to, from, (size_t)(n * size));
    else if (size == 2) for (int i = 0; i < n; i++) memcpy(to + i * to_step, from + i * from_step, 2);
    else for (int i = 0; i < n; i++) memcpy(to + i * to_step, from + i * from_step, 4);
}

INLINE void load(Plane p, Py_ssize_t y, Py_ssize_t x, int n, const float *table, float *out, Widen widen) {
    uint16_t halves[BLOCK];
    if (p.size == 4) copy((char *)out, 4, place(p, y, x), p.column, 4, n);
    else if (p.column == 2 && !table) widen(place(p, y, x), out, n);
    else {
        copy((char *)halves, 2, place(p, y, x), p.column, 2, n);
        if (table) for (int i = 0; i < n; i++) out[i] = table[halves[i]];
        else widen((const char *)halves, out, n);
    }
}

INLINE void store(Plane p, Py_ssize_t y, Py_ssize_t x, int n, const float *values, Narrow narrow) {
    uint16_t halves[BLOCK];
    if (p.size == 4) copy(place(p, y, x), p.column, (const char *)values, 4, 4, n);
    else if (p.column == 2) narrow(values, place(p, y, x), n);
    else {
        narrow(values, (char *)halves, n);
        copy(place(p, y, x), p.column, (const char *)halves, 2, 2, n);
    }
}

/* Marks the values past a limit. The first loop is all that a sound block pays for. */
INLINE int mark(const float *values, int n, float limit, char *faults) {
    int32_t top = 0;
    for (int i = 0; i < n; i++) top = magnitude(values[i]) > top ? magnitude(values[i]) : top;
    if (top <= magnitude(limit)) return 0;
    for (int i = 0; i < n; i++) faults[i] |= magnitude(values[i]) > magnitude(limit);
    return 1;
}

INLINE int run_block(const Work *w, Py_ssize_t y, Py_ssize_t x, int n, Widen widen, Narrow narrow) {
    const float largest = 0x1.FFFFFEp127f;
    ALIGNED double v[3][BLOCK];
    ALIGNED float singles[3][BLOCK], alpha[BLOCK];
    char *faults = place(w->faults, y, x);
    int faulty = 0;
    for (int c = 0; c < 3; c++) {
        load(w->source[c], y, x, n, w->table, singles[c], widen);
        faulty |= mark(singles[c], n, largest, faults);
        for (int i = 0; i < n; i++) v[c][i] = singles[c][i];
    }
    if (w->alpha.data) {
        load(w->alpha, y, x, n, NULL, alpha, widen);
        for (int i = 0; i < n; i++) alpha[i] = alpha[i] != 0 && fabsf(alpha[i]) <= largest ? alpha[i] : 1;
    }
    for (Py_ssize_t s = 0; s < w->step_count; s++) apply(w->steps + s * STEP_SIZE, v, alpha, n);
    for (int c = 0; c < 3; c++) {
        for (int i = 0; i < n; i++) singles[c][i] = (float)v[c][i];
        faulty |= mark(singles[c], n, w->target[c].size == 2 ? 65504.0f : largest, faults);
    }
    for (int c = 0; c < 3; c++) {
        if (!faulty) store(w->target[c], y, x, n, singles[c], narrow);
        else for (int i = 0; i < n; i++) if (!faults[i]) store(w->target[c], y, x + i, 1, singles[c] + i, narrow);
    }
    return faulty;
}

INLINE int run_planes(const Work *w, Widen widen, Narrow narrow) {
    int faulty = 0;
    for (Py_ssize_t y = 0; y < w->height; y++)
        for (Py_ssize_t x = 0; x < w->width; x += BLOCK)
            faulty |= run_block(w, y, x, w->width - x < BLOCK ? (int)(w->width - x) : BLOCK, widen, narrow);
    return faulty;
}

/* The same source, compiled for each kind of processor -------------------------------------------- */

static int run_portably(const Work *w) { return run_planes(w, widen_portably, narrow_portably); }

#ifdef HAS_X86_BUILDS
__attribute__((target("avx2,fma,f16c"))) static int run_avx2(const Work *w) {
    return run_planes(w, widen_f16c, narrow_f16c);
}

__attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,fma,f16c"))) static int run_avx512(const Work *w) {
    return run_planes(w, widen_f16c, narrow_f16c);
}

static int (*const builds[])(const Work *) = {run_portably, run_avx2, run_avx512};

static int has_all(unsigned flags, unsigned wanted) { return (flags & wanted) == wanted; }

/* Not with __builtin_cpu_supports, which needs a library that clang-cl does not link. */
static int find_best_build(void) {
    enum { SAVES_256_BITS = 0x06, SAVES_512_BITS = 0xE6 }; /* what the system keeps when it switches threads */
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has_all(c, bit_OSXSAVE | bit_AVX | bit_FMA | bit_F16C)) return PORTABLE;
    __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has_all(b, bit_AVX2) || !has_all(saved, SAVES_256_BITS))
        return PORTABLE;
    int wide = has_all(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL | bit_AVX512BW);
    return wide && has_all(saved, SAVES_512_BITS) ? AVX512 : AVX2;
}
#else
static int (*const builds[])(const Work *) = {run_portably};
static int find_best_build(void) { return PORTABLE; }
#endif

/* Python ------------------------------------------------------------------------------------------ */

static int best_build;

typedef struct {
    Py_buffer views[10];
    int count;
} Held;

static Py_buffer *refuse(const char *message) {
    PyErr_SetString(PyExc_ValueError, message);
    return NULL;
}

/* A buffer whose type is one of the struct module's `codes`, in this machine's byte order. */
static Py_buffer *hold(Held *held, PyObject *object, int flags, int dimensions, const char *codes) {
    Py_buffer *view = &held->views[held->count];
    if (PyObject_GetBuffer(object, view, flags | PyBUF_FORMAT) < 0) return NULL;
    held->count++;
    const char *format = view->format ? view->format : "B";
    format += *format == '@' || *format == '=' || *format == (PY_LITTLE_ENDIAN ? '<' : '>');
    Py_ssize_t size = *format == 'd' ? 8 : *format == 'f' ? 4 : *format == 'e' ? 2 : 1;
    if (!*format || format[1] || !strchr(codes, *format) || view->itemsize != size)
        return refuse("a buffer has the wrong type");
    if (view->ndim != dimensions || !view->shape || !view->strides) return refuse("a buffer has the wrong rank");
    if (dimensions == 1 && (uintptr_t)view->buf % (uintptr_t)size) return refuse("the constants are unaligned");
    return view;
}

static int hold_plane(Held *held, PyObject *object, int flags, const char *codes, Work *w, Plane *plane) {
    Py_buffer *view = hold(held, object, flags | PyBUF_STRIDES, 2, codes);
    if (!view) return 0;
    if (plane == &w->faults) w->height = view->shape[0], w->width = view->shape[1];
    if (view->shape[0] != w->height || view->shape[1] != w->width) return !!refuse("the planes differ in size");
    *plane = (Plane){view->buf, view->strides[0], view->strides[1], view->itemsize};
    return 1;
}

static int gather(Held *held, Work *w, PyObject *steps, PyObject *table, PyObject *planes[8]) {
    if (!hold_plane(held, planes[7], PyBUF_WRITABLE | PyBUF_C_CONTIGUOUS, "?", w, &w->faults)) return 0;
    w->faults.column = 1;
    for (int c = 0; c < 3; c++) {
        if (!hold_plane(held, planes[c], 0, table == Py_None ? "ef" : "e", w, &w->source[c])) return 0;
        if (!hold_plane(held, planes[3 + c], PyBUF_WRITABLE, "ef", w, &w->target[c])) return 0;
    }
    if (planes[6] != Py_None && !hold_plane(held, planes[6], 0, "ef", w, &w->alpha)) return 0;
    Py_buffer *view;
    if (table != Py_None) {
        if (!(view = hold(held, table, PyBUF_C_CONTIGUOUS, 1, "f"))) return 0;
        if (view->shape[0] != HALVES) return !!refuse("the table needs an entry for each half");
        w->table = view->buf;
    }
    if (!(view = hold(held, steps, PyBUF_C_CONTIGUOUS, 1, "d"))) return 0;
    if (view->shape[0] % STEP_SIZE) return !!refuse("a step is incomplete");
    w->steps = view->buf, w->step_count = view->shape[0] / STEP_SIZE;
    for (Py_ssize_t s = 0; s < w->step_count; s++) {
        double kind = w->steps[s * STEP_SIZE];
        if (!(kind >= 0 && kind < (w->alpha.data ? STEP_KINDS : DIVIDE))) return !!refuse("a step cannot be run");
    }
    return 1;
}

static PyObject *run(PyObject *module, PyObject *arguments) {
    PyObject *steps, *table, *source, *target, *p[8], *result = NULL;
    Held held = {.count = 0};
    Work work = {.table = NULL};
    int build, faulty;
    (void)module;
    /* Tuples only: another sequence may make its items on demand, and free them before we hold them. */
    if (!PyArg_ParseTuple(arguments, "iOOO!O!OO", &build, &steps, &table, &PyTuple_Type, &source, &PyTuple_Type,
                          &target, p + 6, p + 7) ||
        !PyArg_ParseTuple(source, "OOO", p, p + 1, p + 2) || !PyArg_ParseTuple(target, "OOO", p + 3, p + 4, p + 5))
        return NULL;
    if (build < 0 || build > best_build) refuse("this processor cannot run that build");
    else if (gather(&held, &work, steps, table, p)) {
        Py_BEGIN_ALLOW_THREADS
        faulty = builds[build](&work);
        Py_END_ALLOW_THREADS
        result = PyBool_FromLong(faulty);
    }
    while (held.count) PyBuffer_Release(&held.views[--held.count]);
    return result;
}

static PyMethodDef methods[] = {{"run", run, METH_VARARGS, "See _native.pyi."}, {NULL, NULL, 0, NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, .m_name = "_native", .m_size = -1, .m_methods = methods};

PyMODINIT_FUNC PyInit__native(void) {
    PyObject *module = PyModule_Create(&definition);
    best_build = find_best_build();
    if (module && PyModule_AddIntConstant(module, "BEST_BUILD", best_build) < 0) Py_CLEAR(module);
    return module;
}
