(** A case is a box: bounds on how many units of each kind each agent takes. *)

From Coq Require Import QArith Qminmax List Lqa.
From Exactfair Require Import Definitions Sums Decide Shortfall Kinds.
Import ListNotations.

Record bounds := { low : nat -> Q; high : nat -> Q }.
Definition box := nat -> bounds.

Section Boxes.
Variables (I : instance) (G : grouping).
Notation n := (agents I).

Definition within b (z : nat -> Q) := forall i, agent I i -> low b i <= z i <= high b i.
Definition inside (B : box) (x : outcome) :=
  forall k, (k < kinds G)%nat -> within (B k) (fun i => count I G (x i) k).

(** Nobody takes more than the others leave, or less than they must leave. *)
Definition tighten supply (lows highs : nat -> Q) :=
  let spare := supply - fast_sum n lows in let excess := fast_sum n highs - supply in
  {| low := cached n (fun i => Qmax (lows i) (highs i - excess));
     high := cached n (fun i => Qmin (highs i) (lows i + spare)) |}.

Lemma tighten_within supply lows highs z : sum n z == supply ->
  (forall i, agent I i -> lows i <= z i <= highs i) -> within (tighten supply lows highs) z.
Proof.
  intros E H i Hi. simpl. rewrite !cached_eq, !fast_sum_eq.
  pose proof (sum_gap n lows z i (fun j Hj => proj1 (H j Hj)) Hi).
  pose proof (sum_gap n z highs i (fun j Hj => proj2 (H j Hj)) Hi). specialize (H i Hi).
  split; [apply Q.max_lub | apply Q.min_glb]; lra.
Qed.

Definition is_empty supply b :=
  supply <? fast_sum n (low b) or fast_sum n (high b) <? supply or any n (fun i => high b i <? low b i).

Lemma empty_within supply b z : sum n z == supply -> within b z -> is_empty supply b <> true.
Proof.
  assert (D : decides (is_empty supply b) (supply < sum n (low b) \/ sum n (high b) < supply
    \/ exists i, agent I i /\ high b i < low b i)) by (unfold is_empty; follow).
  intros E W. pose proof (sum_le n _ _ (fun j Hj => proj1 (W j Hj))).
  pose proof (sum_le n _ _ (fun j Hj => proj2 (W j Hj))).
  intros [? | [? | (i & Hi%W & ?)]]%D; lra.
Qed.

Definition replace (B : box) k b : box := cached (kinds G) (fun l => if Nat.eqb l k then b else B l).

Lemma replace_inside B k b x :
  inside B x -> within b (fun i => count I G (x i) k) -> inside (replace B k b) x.
Proof. intros H W l Hl. unfold replace. rewrite cached_eq. destruct (Nat.eqb_spec l k); subst; auto. Qed.

(** * The cheapest way to share out a kind

    Any price gives a lower bound, so nothing needs to be proved about how it is chosen. *)

Fixpoint insert (offer : Q * Q) (offers : list (Q * Q)) := match offers with
  | [] => [offer]
  | other :: rest => if fst offer <=? fst other then offer :: offers else other :: insert offer rest end.
Fixpoint marginal (offers : list (Q * Q)) spare := match offers with
  | [] => 0
  | (price, room) :: rest => if spare <=? room then price else marginal rest (spare - room) end.
Definition threshold supply b (cost : nat -> Q) :=
  let open := filter (fun i => low b i <? high b i) (seq 0 n) in
  marginal (fold_right (fun i => insert (cost i, high b i - low b i)) [] open) (supply - fast_sum n (low b)).

Definition cheapest supply b (cost : nat -> Q) :=
  let price := threshold supply b cost in
  add (price * supply)
    (fast_sum n (fun i => let gap := add (cost i) (- price) in gap * (if 0 <=? gap then low b i else high b i))).

Lemma cheapest_le supply b cost z : sum n z == supply -> within b z ->
  cheapest supply b cost <= sum n (fun i => cost i * z i).
Proof.
  intros E W. unfold cheapest. generalize (threshold supply b cost). intros price.
  rewrite add_eq, fast_sum_eq, <- E, <- sum_scale, <- sum_plus. apply sum_le. intros i Hi%W.
  cbv zeta. pose proof (add_eq (cost i) (- price)) as Gap. set (gap := add _ _) in *.
  destruct (0 <=? gap) eqn:T; [| apply Bool.not_true_iff_false in T]; rewrite Qle_bool_iff in T;
    rewrite Gap in *; clear Gap E; nra.
Qed.

End Boxes.
