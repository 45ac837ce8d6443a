(* Reads cases from the standard input, and stops at the first that Coq answers otherwise than Rust.
   A case is a line: (SUBJECT QUESTION), a tab, and Rust's answer.
   The arguments name the subjects that must have cases; by default all must. *)
open Answers

(* Most words and numbers come again and again, and Coq is slow to read a number. *)
let known_atoms = Hashtbl.create 4096

let atom text =
  match Hashtbl.find_opt known_atoms text with
  | Some term -> term
  | None ->
      let term = match number_of_text text with Some n -> Number n | None -> Word text in
      Hashtbl.add known_atoms text term;
      term

(* The terms of [line] from the place [at] to the next closing bracket, and the place after that. *)
let rec parse line at terms =
  let rec atom_end at =
    if at < String.length line && line.[at] > ')' then atom_end (at + 1) else at in
  if at >= String.length line || line.[at] = ')' then (List.rev terms, at + 1)
  else match line.[at] with
    | ' ' | '\t' -> parse line (at + 1) terms
    | '(' ->
        let items, after = parse line (at + 1) [] in
        parse line after (Group items :: terms)
    | _ ->
        let after = atom_end (at + 1) in
        parse line after (atom (String.sub line at (after - at)) :: terms)

let rec show = function
  | Number n -> text_of_number n
  | Word w -> w
  | Group items -> "(" ^ String.concat " " (List.map show items) ^ ")"

let fail format = Printf.ksprintf (fun message -> prerr_endline message; exit 1) format

(* Each subject's cases are numbered apart, so a number is the same whichever subjects are compared. *)
let counts = List.map (fun (subject, _) -> (subject, ref 0)) subjects

let compare_case line =
  match fst (parse line 0 []) with
  | [Group [Word subject; question]; rust] when List.mem_assoc subject subjects ->
      let count = List.assoc subject counts in
      incr count;
      (match List.assoc subject subjects question with
       | Some coq when coq = rust -> ()
       | Some coq ->
           fail "Coq and Rust differ on case %d of %s:\n  case: %s\n  Rust: %s\n  Coq:  %s"
             !count subject (show question) (show rust) (show coq)
       | None -> fail "Coq cannot read case %d of %s: %s" !count subject (show question))
  | _ -> fail "This is no case of a subject that Coq knows: %s" line

let () =
  (try while true do compare_case (input_line stdin) done with End_of_file -> ());
  let chosen = List.tl (Array.to_list Sys.argv) in
  let lacks_cases (subject, count) = !count = 0 && (chosen = [] || List.mem subject chosen) in
  match List.find_opt lacks_cases counts with
  | Some (subject, _) -> fail "There are no cases of %s to compare." subject
  | None ->
      let total = List.fold_left (fun total (_, count) -> total + !count) 0 counts in
      Printf.printf "Coq and Rust agree on all %d cases.\n" total
