(** Chores that nobody tells apart form a kind. A proof by cases only counts the units of each. *)

From Coq Require Import QArith Qminmax List Lqa.
From Exactfair Require Import Definitions Sums Decide.

Record grouping := { kinds : nat; kind : nat -> nat; first : nat -> nat }.

Section Kinds.
Variables (I : instance) (G : grouping).
Notation n := (agents I).
Notation m := (chores I).
Notation K := (kinds G).

Definition groups := forall c, chore I c ->
  (kind G c < K)%nat /\ forall i, agent I i -> cost I i c = cost I i (first G (kind G c)).
Definition is_grouping := all m (fun c =>
  (kind G c <? K)%nat and all n (fun i => yes (same_cell (cost I i c) (cost I i (first G (kind G c)))))).
Lemma decides_groups : decides is_grouping groups.
Proof. unfold is_grouping. follow. Qed.

Definition count (b : bundle) k := sum m (fun c => when (Nat.eqb (kind G c) k) (b c)).
Definition dot (row z : nat -> Q) := sum K (fun k => row k * z k).

(** The costs of agent v, each passed through g, by kind. *)
Definition view v (g : option Q -> Q) k := g (cost I v (first G k)).

Lemma count_integer b k : (forall c, chore I c -> integer (b c)) -> integer (count b k).
Proof. intros H. apply integer_sum. intros c Hc. destruct (Nat.eqb _ _); simpl; [auto | now exists 0%Z]. Qed.

Lemma count_le b b' k : (forall c, chore I c -> b c <= b' c) -> count b k <= count b' k.
Proof. intros H. apply sum_le. intros c Hc. destruct (Nat.eqb _ _); simpl; [auto | lra]. Qed.

Lemma count_nonneg b k : (forall c, chore I c -> 0 <= b c) -> 0 <= count b k.
Proof. intros H. apply sum_nonneg. intros c Hc. destruct (Nat.eqb _ _); simpl; [auto | lra]. Qed.

Lemma count_term b c : (forall c, chore I c -> 0 <= b c) -> chore I c -> b c <= count b (kind G c).
Proof.
  intros H Hc. eapply Qle_trans; [| apply sum_term; [| exact Hc]]; cbv beta.
  - rewrite Nat.eqb_refl. apply Qle_refl.
  - intros e He. destruct (Nat.eqb _ _); simpl; [auto | lra].
Qed.

Lemma count_held b k : 0 < count b k -> exists c, holds I b c /\ kind G c = k.
Proof.
  intros H. destruct (sum_nonzero m (fun c => when (Nat.eqb (kind G c) k) (b c))) as (c & Hc & N).
  - unfold count in H. lra.
  - exists c. destruct (Nat.eqb_spec (kind G c) k); simpl in N; [easy | lra].
Qed.

Lemma count_all q x k : divides I q x -> sum n (fun i => count (x i) k) == count q k.
Proof.
  intros [_ D]. unfold count. rewrite sum_exchange. apply sum_ext. intros c Hc.
  destruct (Nat.eqb _ _); simpl; [now apply D | apply sum_zero].
Qed.

Hypothesis Grouped : groups.

Lemma by_kind f row b : (forall c, chore I c -> f c == row (kind G c)) ->
  total I f b == dot row (count b).
Proof.
  intros H. unfold dot, count.
  rewrite (sum_ext K _ (fun k => sum m (fun c => when (Nat.eqb (kind G c) k) (row k * b c)))).
  - rewrite sum_exchange. apply sum_ext. intros c Hc.
    rewrite (sum_single K (kind G c) (fun k => row k * b c)), (H c Hc); [easy | now apply Grouped].
  - intros k _. rewrite <- sum_scale. apply sum_ext. intros. destruct (Nat.eqb _ _); simpl; lra.
Qed.

Lemma by_view v g b : agent I v -> dot (view v g) (count b) == total I (fun c => g (cost I v c)) b.
Proof. intros Hv. symmetry. apply by_kind. intros c Hc. unfold view. now rewrite <- (proj2 (Grouped c Hc)). Qed.

Lemma by_load b : load I b == sum K (count b).
Proof. unfold load. rewrite (by_kind _ (fun _ => 1)) by easy. apply sum_ext. intros. lra. Qed.

(** * Any counts that add up are those of some outcome

    Lay the units of a kind in a row, once by agent and once by chore. An agent gets of a chore the
    overlap of their two intervals. *)

Variables (q : bundle) (z : nat -> nat -> Q).
Hypothesis Supplied : forall c, chore I c -> 0 <= q c.
Hypothesis Counted : forall k, (k < K)%nat ->
  (forall i, agent I i -> 0 <= z i k) /\ sum n (fun i => z i k) == count q k.

Definition by_agent k i := sum i (fun j => z j k).
Definition by_chore k c := sum c (fun e => when (Nat.eqb (kind G e) k) (q e)).
Definition corner k i c := Qmin (by_agent k i) (by_chore k c).
Definition overlap k i c :=
  (corner k (S i) (S c) - corner k (S i) c) - (corner k i (S c) - corner k i c).
Definition realised : outcome := fun i c => overlap (kind G c) i c.

Lemma by_agent_range k i : (k < K)%nat -> (i <= n)%nat -> 0 <= by_agent k i <= by_chore k m.
Proof.
  intros [N E]%Counted Hi. change (by_chore k m) with (count q k). rewrite <- E.
  split; [apply sum_nonneg; intros; apply N; red; eauto with arith | now apply sum_prefix].
Qed.

Lemma by_chore_range k c : (k < K)%nat -> (c <= m)%nat -> 0 <= by_chore k c <= by_agent k n.
Proof.
  intros [_ E]%Counted Hc. unfold by_agent. rewrite E.
  assert (N : forall e, chore I e -> 0 <= when (Nat.eqb (kind G e) k) (q e))
    by (intros; destruct (Nat.eqb _ _); simpl; [auto | lra]).
  split; [apply sum_nonneg; intros; apply N; red; eauto with arith | now apply sum_prefix].
Qed.

Lemma realised_nonnegative : nonnegative I realised.
Proof.
  intros i Hi c Hc. pose proof (Supplied c Hc). pose proof (proj1 (Counted _ (proj1 (Grouped c Hc))) i Hi).
  unfold realised, overlap, corner, by_agent, by_chore. cbn [sum]. rewrite Nat.eqb_refl. cbn [when].
  set (a := sum i _). set (b := sum c _). set (a' := a + _). set (b' := b + _).
  pose proof (min_cases a b). pose proof (min_cases a' b).
  pose proof (min_cases a b'). pose proof (min_cases a' b'). subst a' b'. lra.
Qed.

Lemma realised_divides : divides I q realised.
Proof.
  split; [apply realised_nonnegative |]. intros c Hc. destruct (Grouped c Hc) as [Hk _].
  unfold handed_out, realised, overlap.
  rewrite (sum_telescope n (fun i => corner (kind G c) i (S c) - corner (kind G c) i c)).
  destruct (by_chore_range _ _ Hk Hc), (by_chore_range _ c Hk (Nat.lt_le_incl _ _ Hc)).
  unfold corner. rewrite !(Q.min_r (by_agent _ n)), !Q.min_l by easy.
  unfold by_chore. simpl. rewrite Nat.eqb_refl. simpl. lra.
Qed.

Lemma realised_count i k : agent I i -> (k < K)%nat -> count (realised i) k == z i k.
Proof.
  intros Hi Hk. unfold count. pose (f := fun c => corner k (S i) c - corner k i c).
  rewrite (sum_ext _ _ (fun c => f (S c) - f c)), sum_telescope.
  - destruct (by_agent_range _ _ Hk Hi), (by_agent_range _ i Hk (Nat.lt_le_incl _ _ Hi)).
    unfold f, corner. rewrite !(Q.min_l _ (by_chore k m)), !Q.min_r by easy. unfold by_agent. simpl. lra.
  - intros c Hc. unfold f, realised, overlap. destruct (Nat.eqb_spec (kind G c) k) as [-> | N]; simpl; [lra |].
    assert (E : by_chore k (S c) == by_chore k c)
      by (apply Nat.eqb_neq in N; unfold by_chore; simpl; rewrite N; simpl; lra).
    unfold corner. rewrite E. lra.
Qed.

Lemma realised_whole : (forall c, chore I c -> integer (q c)) ->
  (forall i k, agent I i -> (k < K)%nat -> integer (z i k)) -> whole I realised.
Proof.
  intros Wq Wz i Hi c Hc. destruct (Grouped c Hc) as [Hk _].
  assert (W : forall a b, (a <= n)%nat -> (b <= m)%nat -> integer (corner (kind G c) a b)).
  { intros. apply integer_min; apply integer_sum; intros e He.
    - apply Wz; [red; eauto with arith | easy].
    - destruct (Nat.eqb _ _); [apply Wq; red; eauto with arith | now exists 0%Z]. }
  repeat apply integer_minus; apply W; auto using Nat.lt_le_incl.
Qed.

End Kinds.
