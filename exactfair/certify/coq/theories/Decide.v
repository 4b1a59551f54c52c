(** Programs that decide a statement, and the pieces from which they are built. *)

From Coq Require Import QArith Qround List Lia Lqa.
From Exactfair Require Import Definitions Sums.
Import ListNotations.

Definition decides (b : bool) (P : Prop) := b = true <-> P.

Lemma proves {b P} : decides b P -> b = true -> P.
Proof. intros H. apply H. Qed.

Lemma refutes {b P} : decides b P -> negb b = true -> ~ P.
Proof. intros H N p. apply H in p. now subst. Qed.

(** Unlike functions, these notations leave their second side unevaluated if the first settles it. *)
Notation "a 'and' b" := (if a then b else false) (at level 80, right associativity).
Notation "a 'or' b" := (if a then true else b) (at level 85, right associativity).
Notation "a 'implies' b" := (if a then b else true) (at level 90, right associativity).

Lemma both (a b : bool) : (a and b) = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

Lemma decides_and a b P R : decides a P -> decides b R -> decides (a and b) (P /\ R).
Proof. unfold decides. destruct a; intuition congruence. Qed.

Lemma decides_or a b P R : decides a P -> decides b R -> decides (a or b) (P \/ R).
Proof. unfold decides. destruct a; intuition congruence. Qed.

Lemma decides_implies a b P R : decides a P -> decides b R -> decides (a implies b) (P -> R).
Proof. unfold decides. destruct a; intuition congruence. Qed.

Lemma decides_true b : decides b (b = true).
Proof. easy. Qed.

Definition all (n : nat) (test : nat -> bool) := forallb test (seq 0 n).
Definition any (n : nat) (test : nat -> bool) := existsb test (seq 0 n).

Lemma decides_all n test P : (forall i, decides (test i) (P i)) ->
  decides (all n test) (forall i, (i < n)%nat -> P i).
Proof.
  intros H. unfold decides, all. rewrite forallb_forall.
  split; intros A i Hi; apply H, A; rewrite in_seq in *; lia.
Qed.

Lemma decides_any n test P : (forall i, decides (test i) (P i)) ->
  decides (any n test) (exists i, (i < n)%nat /\ P i).
Proof.
  intros H. unfold decides, any. rewrite existsb_exists.
  split; intros (i & Hi & A); exists i; apply H in A; rewrite in_seq in *; intuition lia.
Qed.

Definition Qlt_bool a b := negb (Qle_bool b a).
Infix "<=?" := Qle_bool (at level 70) : Q_scope.
Infix "<?" := Qlt_bool (at level 70) : Q_scope.
Infix "=?" := Qeq_bool (at level 70) : Q_scope.

Lemma decides_le a b a' b' : a == a' -> b == b' -> decides (a <=? b) (a' <= b').
Proof. unfold decides. rewrite Qle_bool_iff. lra. Qed.

Lemma decides_lt a b a' b' : a == a' -> b == b' -> decides (a <? b) (a' < b').
Proof.
  unfold decides, Qlt_bool. rewrite Bool.negb_true_iff, <- Bool.not_true_iff_false, Qle_bool_iff. lra.
Qed.

Lemma decides_eq a b a' b' : a == a' -> b == b' -> decides (a =? b) (a' == b').
Proof. unfold decides. rewrite Qeq_bool_iff. lra. Qed.

Definition is_integer (a : Q) := a =? inject_Z (Qfloor a).

Lemma decides_integer a : decides (is_integer a) (integer a).
Proof.
  unfold decides, is_integer. rewrite Qeq_bool_iff.
  split; [eexists; eauto | intros [z H]; now rewrite H, Qfloor_Z].
Qed.

Definition is_at_most a bound := match bound with Some b => a <=? b | None => true end.

Lemma decides_at_most a a' bound : a == a' -> decides (is_at_most a bound) (at_most a' bound).
Proof. destruct bound; [intros; now apply decides_le | easy]. Qed.

Lemma decides_below i n : decides (i <? n)%nat (i < n)%nat.
Proof. apply Nat.ltb_lt. Qed.

(** Whether two numbers are written alike, which is stronger than being equal. *)
Definition same_fraction (a b : Q) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.
Definition same_cell (a b : option Q) : {a = b} + {a <> b}.
Proof. decide equality. apply same_fraction. Defined.
Definition yes {P R} (answer : {P} + {R}) := if answer then true else false.

Lemma decides_yes P (answer : {P} + {~ P}) : decides (yes answer) P.
Proof. now destruct answer. Qed.

Definition is_allowed I i c := if cost I i c then true else false.

Lemma decides_allowed I i c : decides (is_allowed I i c) (allowed I i c).
Proof. unfold decides, is_allowed, allowed. now destruct (cost I i c). Qed.

(** * Shortcuts for speed, each proved equal to the plain form *)

(** The function f, with its first n values computed once. *)
Definition cached {A} (n : nat) (f : nat -> A) : nat -> A :=
  let values := map f (seq 0 n) in
  fun i => match nth_error values i with Some a => a | None => f i end.

Lemma cached_eq {A} n (f : nat -> A) i : cached n f i = f i.
Proof.
  unfold cached. rewrite nth_error_map. destruct (nth_error (seq 0 n) i) eqn:E; simpl; auto.
  assert (i < n)%nat by (rewrite <- (seq_length n 0); apply nth_error_Some; congruence).
  apply (nth_error_nth _ _ O) in E. rewrite seq_nth in E; subst; auto.
Qed.

(** Sums in lowest terms, so that denominators stay short. *)
Definition add (a b : Q) := match Qden a, Qden b with
  | xH, xH => inject_Z (Qnum a + Qnum b) | _, _ => Qred (a + b) end.

Lemma add_eq a b : add a b == a + b.
Proof.
  destruct a as [y []], b as [z []]; try apply Qred_correct. unfold add. simpl. now rewrite inject_Z_plus.
Qed.

Fixpoint add_up {A} (f : A -> Q) (items : list A) : Q :=
  match items with [] => 0 | a :: rest => add (f a) (add_up f rest) end.

Lemma add_up_cons {A} (f : A -> Q) a rest : add_up f (a :: rest) == f a + add_up f rest.
Proof. apply add_eq. Qed.

Lemma add_up_app {A} (f : A -> Q) l r : add_up f (l ++ r) == add_up f l + add_up f r.
Proof. induction l; simpl; rewrite ?add_eq; lra. Qed.

Lemma add_up_map {A B} (f : B -> Q) (g : A -> B) l : add_up f (map g l) = add_up (fun a => f (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma add_up_filter {A} (f : A -> Q) keep l :
  add_up f (filter keep l) == add_up (fun a => when (keep a) (f a)) l.
Proof. induction l; simpl; [| destruct (keep a); simpl; rewrite !add_eq]; lra. Qed.

Definition fast_sum n f := add_up f (seq 0 n).

Lemma fast_sum_eq n f : fast_sum n f == sum n f.
Proof.
  unfold fast_sum. induction n; [easy |]. rewrite seq_S, add_up_app, add_up_cons. simpl. lra.
Qed.

(** The chores that a bundle holds, with their amounts. *)
Definition entries I (b : bundle) : list (nat * Q) :=
  filter (fun e => negb (snd e =? 0)) (map (fun c => (c, b c)) (seq 0 (chores I))).
Definition value (f : nat -> Q) (held : list (nat * Q)) := add_up (fun e => f (fst e) * snd e) held.
Definition all_held (held : list (nat * Q)) test := forallb (fun e => test (fst e)) held.
Definition any_held (held : list (nat * Q)) test := existsb (fun e => test (fst e)) held.

Lemma value_eq I f b : value f (entries I b) == total I f b.
Proof.
  unfold value, entries. rewrite add_up_filter, add_up_map. etransitivity; [apply fast_sum_eq |].
  apply sum_ext. intros c _. simpl. destruct (b c =? 0) eqn:E; simpl; [| easy].
  apply Qeq_bool_iff in E. rewrite E. lra.
Qed.

Lemma in_entries I b c a : In (c, a) (entries I b) <-> holds I b c /\ a = b c.
Proof.
  unfold entries, holds, chore. rewrite filter_In, in_map_iff, Bool.negb_true_iff.
  rewrite <- Bool.not_true_iff_false, Qeq_bool_iff. simpl. split.
  - intros [(k & [= -> <-] & H%in_seq) N]. intuition.
  - intros [[Hc N] ->]. split; auto. exists c. rewrite in_seq. intuition.
Qed.

Lemma decides_all_held I b test P : (forall c, decides (test c) (P c)) ->
  decides (all_held (entries I b) test) (forall c, holds I b c -> P c).
Proof.
  intros H. unfold decides, all_held. rewrite forallb_forall. split.
  - intros A c Hc. apply H, (A (c, b c)). now apply in_entries.
  - intros A [c a] [Hc _]%in_entries. now apply H, A.
Qed.

Lemma decides_any_held I b test P : (forall c, decides (test c) (P c)) ->
  decides (any_held (entries I b) test) (exists c, holds I b c /\ P c).
Proof.
  intros H. unfold decides, any_held. rewrite existsb_exists. split.
  - intros ([c a] & [Hc _]%in_entries & A%H). eauto.
  - intros (c & Hc & A%H). exists (c, b c). now rewrite in_entries.
Qed.

(** Follow a program and a statement of the same shape. *)
Create HintDb deciders.
#[global] Hint Resolve decides_true decides_integer decides_allowed decides_below decides_yes
  : deciders.

Ltac same_number := rewrite ?value_eq, ?fast_sum_eq; reflexivity.
Ltac follow :=
  intros; cbv beta zeta; rewrite ?cached_eq;
  lazymatch goal with
  | |- decides (all _ _) _ => apply decides_all; follow
  | |- decides (any _ _) _ => apply decides_any; follow
  | |- decides (all_held _ _) _ => apply decides_all_held; follow
  | |- decides (any_held _ _) _ => apply decides_any_held; follow
  | |- decides (_ and _) _ => apply decides_and; follow
  | |- decides (_ or _) _ => apply decides_or; follow
  | |- decides (_ implies _) _ => apply decides_implies; follow
  | |- decides (_ <=? _) _ => apply decides_le; same_number
  | |- decides (_ <? _) _ => apply decides_lt; same_number
  | |- decides (_ =? _) _ => apply decides_eq; same_number
  | |- decides (is_at_most _ _) _ => apply decides_at_most; same_number
  | |- _ => auto with deciders
  end.
