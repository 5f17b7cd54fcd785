#pragma once

#include <string>

#include <dlfcn.h>

#include <dodona/core/error.hpp>

/// Declares `member` of a class derived from SharedLibrary as the library's function `name`.
#define DODONA_IMPORT(member, name) decltype(name)* const member = function<decltype(name)>(#name)

namespace dodona::reach::detail {

/// A library that is loaded when a file first needs it. Each brings many others with it, and
/// loading those takes longer than a whole small run.
class SharedLibrary {
public:
  /// `files` are such as ".mat".
  SharedLibrary(const char* soname, const std::string& files)
      : library_(::dlopen(soname, RTLD_NOW | RTLD_LOCAL)),
        complaint_("reading " + files + " files needs the library " + soname + "; install it") {}

protected:
  template <class Function>
  Function* function(const char* name) const {
    void* address = library_ == nullptr ? nullptr : ::dlsym(library_, name);
    if (address == nullptr) throw InputError(complaint_);
    return reinterpret_cast<Function*>(address);  // NOLINT(*-reinterpret-cast): as dlsym demands
  }

private:
  void* library_;
  std::string complaint_;
};

}  // namespace dodona::reach::detail
