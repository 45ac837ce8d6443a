(** Coq's answer to any case, extracted to answers.ml for compare.ml to call. Numbers stay Coq's own;
    only booleans, options, pairs, lists and strings become OCaml's. *)
From Coq Require Import DecimalString Extraction ExtrOcamlBasic ExtrOcamlNativeString.
From SS Require Import Compare.Labels Compare.SilentMst Compare.LocalTree Compare.SsMst Compare.Mesh.

Definition subjects : list (string * (term -> option term)) := [
  ("decoder", answer_decoder); ("nca-l", answer_nca_l); ("steady", answer_steady);
  ("silent-mst", answer_silent_mst); ("ss-mst", answer_ss_mst); ("legitimacy", answer_legitimacy);
  ("hops", answer_hops); ("distance", answer_distance); ("bottlenecks", answer_bottlenecks);
  ("mesh-layers", answer_mesh_layers); ("query", answer_query); ("router", answer_router)].

Definition number_of_text (text : string) : option N := option_map N.of_uint (NilZero.uint_of_string text).
Definition text_of_number (n : N) : string := NilZero.string_of_uint (N.to_uint n).

Extraction "answers.ml" subjects number_of_text text_of_number.
