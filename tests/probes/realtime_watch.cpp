// Catches a perform routine that allocates or locks. Preloaded into Pd, it stands in front of the
// C library's allocator and mutex; loaded as a library, it gives the objects that switch it:
//
//   [watch~ 1] starts watching and [watch~ 0] stops, at their places in the DSP chain.
//   [watch~ 2] allocates and [watch~ 3] locks, to show that the watch works.
//   The message `watch 1` starts watching too, and `watch 0` stops.
//   A bang gives the number of calls seen, and of blocks watched.
#include <dlfcn.h>
#include <m_pd.h>
#include <pthread.h>

#include <cstddef>

namespace {

thread_local bool watching [[gnu::tls_model("initial-exec")]] = false;
int calls = 0;
int blocks = 0;
t_class* watch_class = nullptr;

struct Watch {
  t_object header;
  t_float scalar;
  int job;
  t_outlet* counts;
};

t_int* perform(t_int* words) {
  if (words[1] < 2) watching = words[1] == 1;
  if (words[1] == 1) ++blocks;
  if (words[1] == 2) freebytes(getbytes(8), 8);
  if (words[1] == 3) {
    pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&mutex);
  }
  return words + 2;
}

void on_dsp(Watch* self, t_signal** signals) {
  dsp_add(perform, 1, static_cast<t_int>(self->job));
  dsp_add_copy(signals[0]->s_vec, signals[1]->s_vec, signals[0]->s_n);
}

void on_bang(Watch* self) {
  t_atom counts[2];
  SETFLOAT(&counts[0], static_cast<t_float>(calls));
  SETFLOAT(&counts[1], static_cast<t_float>(blocks));
  outlet_list(self->counts, &s_list, 2, counts);
}

void on_watch(Watch* /*self*/, t_floatarg on) { watching = on != 0; }

void* create(t_floatarg job) {
  auto* self = reinterpret_cast<Watch*>(pd_new(watch_class));
  self->job = static_cast<int>(job);
  outlet_new(&self->header, &s_signal);
  self->counts = outlet_new(&self->header, &s_list);
  return self;
}

void note() {
  if (watching) ++calls;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): glibc's names
extern "C" {
void* __libc_malloc(std::size_t);
void* __libc_calloc(std::size_t, std::size_t);
void* __libc_realloc(void*, std::size_t);
void* __libc_memalign(std::size_t, std::size_t);
void __libc_free(void*);

void* malloc(std::size_t size) noexcept { return note(), __libc_malloc(size); }
void* calloc(std::size_t count, std::size_t size) noexcept {
  return note(), __libc_calloc(count, size);
}
void* realloc(void* old, std::size_t size) noexcept { return note(), __libc_realloc(old, size); }
void* aligned_alloc(std::size_t to, std::size_t size) noexcept {
  return note(), __libc_memalign(to, size);
}
void free(void* memory) noexcept { note(), __libc_free(memory); }

int pthread_mutex_lock(pthread_mutex_t* mutex) noexcept {
  using Lock = int (*)(pthread_mutex_t*);
  static const auto lock = reinterpret_cast<Lock>(dlsym(RTLD_NEXT, "pthread_mutex_lock"));
  return note(), lock(mutex);
}

void realtime_watch_setup() {
  watch_class =
      class_new(gensym("watch~"), reinterpret_cast<t_newmethod>(reinterpret_cast<t_method>(create)),
                nullptr, sizeof(Watch), CLASS_DEFAULT, A_FLOAT, A_NULL);
  class_domainsignalin(watch_class, offsetof(Watch, scalar));
  class_addbang(watch_class, on_bang);
  class_addmethod(watch_class, reinterpret_cast<t_method>(on_watch), gensym("watch"), A_FLOAT,
                  A_NULL);
  class_addmethod(watch_class, reinterpret_cast<t_method>(on_dsp), gensym("dsp"), A_CANT, A_NULL);
}
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)
