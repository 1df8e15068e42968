// Error handling that the JPEG encoder and decoder share.
#pragma once

#include <cstdio>  // jpeglib.h needs it first.

#include <jpeglib.h>

#include "core/error.hpp"

namespace scancast {

/// Makes libjpeg throw `Error` where it would exit, and keep its warnings to itself.
inline jpeg_error_mgr* throwingErrors(jpeg_error_mgr& errors) {
  jpeg_std_error(&errors);
  errors.error_exit = [](j_common_ptr codec) {
    char message[JMSG_LENGTH_MAX];
    codec->err->format_message(codec, message);
    throw Error("jpeg", std::string("JPEG: ") + message);
  };
  errors.output_message = [](j_common_ptr) {};
  return &errors;
}

}  // namespace scancast
