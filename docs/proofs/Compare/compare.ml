(* Reads cases from the standard input, and stops at the first that Coq answers otherwise than Rust.
   A case is a line: (SUBJECT QUESTION), a tab, and Rust's answer. *)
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

let compare_case number line =
  match fst (parse line 0 []) with
  | [Group [Word subject; question]; rust] when List.mem_assoc subject subjects ->
      (match List.assoc subject subjects question with
       | Some coq when coq = rust -> ()
       | Some coq ->
           fail "Coq and Rust differ on case %d, of %s:\n  case: %s\n  Rust: %s\n  Coq:  %s"
             number subject (show question) (show rust) (show coq)
       | None -> fail "Coq cannot read case %d, of %s: %s" number subject (show question))
  | _ -> fail "Line %d is no case of a subject that Coq knows: %s" number line

let rec compare_from count =
  match input_line stdin with
  | line -> compare_case (count + 1) line; compare_from (count + 1)
  | exception End_of_file -> count

let () =
  match compare_from 0 with
  | 0 -> fail "There are no cases to compare."
  | count -> Printf.printf "Coq and Rust agree on all %d cases.\n" count
