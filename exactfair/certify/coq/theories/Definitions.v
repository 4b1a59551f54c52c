(** Fair division of chores, over the rationals. Every theorem about a certificate is stated in
    these terms, so this is all that a sceptic must read. *)

From Coq Require Import QArith Qminmax List.
Import ListNotations.
Open Scope Q_scope.

(** Agents and chores are numbered from 0. *)
Record instance := {
  agents : nat;
  chores : nat;
  cost : nat -> nat -> option Q;  (* Of one unit of a chore to an agent. None forbids the pair. *)
  weight : nat -> Q;
  quantity : nat -> Q;            (* The units of a chore. *)
  distinct : bool;                (* Whether nobody may hold more than one unit of a chore. *)
  min_load : nat -> Q;            (* The fewest units for an agent. *)
  max_load : nat -> option Q      (* The most. None is no bound. *)
}.

Definition bundle := nat -> Q.        (* How much of each chore. *)
Definition outcome := nat -> bundle.  (* A bundle for each agent. *)

(** The sum of f 0, ..., f (n - 1), and the greatest of them and 0. *)
Fixpoint sum (n : nat) (f : nat -> Q) : Q := match n with O => 0 | S k => sum k f + f k end.
Fixpoint greatest (n : nat) (f : nat -> Q) : Q :=
  match n with O => 0 | S k => Qmax (greatest k f) (f k) end.

Definition integer (a : Q) := exists z : Z, a == inject_Z z.
Definition at_most (a : Q) (bound : option Q) := match bound with Some b => a <= b | None => True end.
Definition or_else (other : Q) (a : option Q) := match a with Some b => b | None => other end.

Section Instance.
Variable I : instance.

Definition agent (i : nat) := (i < agents I)%nat.
Definition chore (c : nat) := (c < chores I)%nat.
Definition allowed i c := cost I i c <> None.

(** The 0 for a forbidden pair is a placeholder. Envy asks for [acceptable] before it reads one,
    and the properties are meant for outcomes with [no_forbidden_pair]. *)
Definition d i c := or_else 0 (cost I i c).
Notation w := (weight I).

Definition well_formed :=
  (forall i, agent i -> 0 < w i /\ forall c, chore c -> 0 <= d i c)
  /\ forall c, chore c -> 0 < quantity I c /\ integer (quantity I c).

(** * Allocations *)

Definition holds (b : bundle) c := chore c /\ ~ b c == 0.
Definition total (f : nat -> Q) (b : bundle) := sum (chores I) (fun c => f c * b c).
Definition load (b : bundle) := total (fun _ => 1) b.
Definition burden (x : outcome) i := total (d i) (x i).
Definition handed_out (x : outcome) : bundle := fun c => sum (agents I) (fun i => x i c).

Definition nonnegative (x : outcome) := forall i, agent i -> forall c, chore c -> 0 <= x i c.
Definition whole (x : outcome) := forall i, agent i -> forall c, chore c -> integer (x i c).
Definition divides (all : bundle) x := nonnegative x /\ forall c, chore c -> handed_out x c == all c.

Definition fractional_allocation x := divides (quantity I) x.
Definition allocation x := fractional_allocation x /\ whole x.

(** Every unit is given out, and so many copies besides. *)
Definition allocation_with_surplus (copies : Q) x :=
  nonnegative x /\ whole x /\ (forall c, chore c -> quantity I c <= handed_out x c)
  /\ load (handed_out x) == load (quantity I) + copies.

Definition acceptable i (b : bundle) := forall c, holds b c -> allowed i c.
Definition no_forbidden_pair (x : outcome) := forall i, agent i -> acceptable i (x i).
Definition keeps_rules (x : outcome) := forall i, agent i ->
  (distinct I = true -> forall c, chore c -> x i c <= 1)
  /\ min_load I i <= load (x i) /\ at_most (load (x i)) (max_load I i).
Definition feasible x := no_forbidden_pair x /\ keeps_rules x.

(** * Fairness *)

Definition all_pairs (P : nat -> nat -> Prop) := forall i, agent i -> forall j, agent j -> P i j.

(** [P e] says that an agent is content once she is relieved of e. *)
Definition some_chore (f : nat -> Q) b (P : Q -> Prop) := P 0 \/ exists c, holds b c /\ P (f c).
Definition any_chore (f : nat -> Q) b (P : Q -> Prop) := forall c, holds b c -> P (f c).

(** Nobody envies a bundle with a chore that is forbidden to her. *)
Definition no_envy x i j e :=
  acceptable i (x j) -> (burden x i - e) / w i <= total (d i) (x j) / w j.
Definition EF x := all_pairs (fun i j => no_envy x i j 0).
Definition EF1 x := all_pairs (fun i j => some_chore (d i) (x i) (no_envy x i j)).
Definition EFX x := all_pairs (fun i j => any_chore (d i) (x i) (no_envy x i j)).

Definition no_envy_after_transfer x i j e :=
  acceptable i (x j) -> (burden x i - e) / w i <= (total (d i) (x j) + e) / w j.
Definition tEFX x := all_pairs (fun i j => any_chore (d i) (x i) (no_envy_after_transfer x i j)).

(** Here a forbidden chore counts as her costliest allowed one. *)
Definition no_finite_envy x i j e :=
  (burden x i - e) / w i
  <= total (fun c => or_else (greatest (chores I) (d i)) (cost I i c)) (x j) / w j.
Definition EF1_finite x := all_pairs (fun i j => some_chore (d i) (x i) (no_finite_envy x i j)).

Definition no_heavier x i j e := (burden x i - e) / w i <= burden x j / w j.
Definition EQ1 x := all_pairs (fun i j => some_chore (d i) (x i) (no_heavier x i j)).
Definition EQX x := all_pairs (fun i j => any_chore (d i) (x i) (no_heavier x i j)).

Definition within_share x i e :=
  burden x i - e <= total (d i) (handed_out x) * w i / sum (agents I) w.
Definition PROP x := forall i, agent i -> within_share x i 0.
Definition PROP1 x := forall i, agent i -> some_chore (d i) (x i) (within_share x i).
Definition PROPX x := forall i, agent i -> any_chore (d i) (x i) (within_share x i).

Definition PROP_or_tEFX x := forall i, agent i -> within_share x i 0
  \/ forall j, agent j -> any_chore (d i) (x i) (no_envy_after_transfer x i j).

(** * Efficiency *)

(** y divides the same chores, keeps the rules, hurts nobody and helps somebody. *)
Definition dominates y x :=
  divides (handed_out x) y /\ feasible y
  /\ (forall i, agent i -> burden y i <= burden x i)
  /\ exists i, agent i /\ burden y i < burden x i.
Definition fPO x := ~ exists y, dominates y x.
Definition PO x := ~ exists y, whole y /\ dominates y x.

(** * Markets, with a price p c for a unit of each chore *)

(** No chore has less pain per buck for agent i than r, and all that she holds have exactly r. *)
Definition at_rate (p : nat -> Q) (x : outcome) i r :=
  0 <= r /\ (forall c, chore c -> allowed i c -> r * p c <= d i c)
  /\ forall c, holds (x i) c -> d i c == r * p c.
Definition MPB p x := (forall c, chore c -> 0 <= p c) /\ forall i, agent i -> exists r, at_rate p x i r.

Definition pEF1 p (x : outcome) := all_pairs (fun i j =>
  some_chore p (x i) (fun e => (total p (x i) - e) / w i <= total p (x j) / w j)).

Definition Fisher_equilibrium (liability : nat -> Q) p x :=
  fractional_allocation x /\ no_forbidden_pair x /\ MPB p x
  /\ forall i, agent i -> 0 < liability i /\ total p (x i) == liability i.

Definition CEEI epsilon p x :=
  fractional_allocation x /\ no_forbidden_pair x /\ MPB p x
  /\ forall i, agent i -> (1 - epsilon) * w i <= total p (x i) <= (1 + epsilon) * w i.

End Instance.

(** * Writing down an instance and an outcome *)

Definition listed (values : list Q) (k : nat) := nth k values 0.
Definition optional (values : list (option Q)) (k : nat) := nth k values None.
Definition table (rows : list (list (option Q))) (i : nat) := optional (nth i rows []).

(** Each bundle is a list of chores with their amounts. *)
Fixpoint amounts (items : list (nat * Q)) (c : nat) : Q :=
  match items with [] => 0 | (b, a) :: rest => if Nat.eqb b c then a else amounts rest c end.
Definition bundles (lists : list (list (nat * Q))) : outcome := fun i => amounts (nth i lists []).
