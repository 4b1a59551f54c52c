(** Finite sums of rationals, and totals over a bundle. *)

From Coq Require Import QArith Qminmax Qround List Lia Lqa.
From Exactfair Require Import Definitions.

Lemma sum_le n f g : (forall i, (i < n)%nat -> f i <= g i) -> sum n f <= sum n g.
Proof. induction n; simpl; intros; [lra | apply Qplus_le_compat; auto]. Qed.

Lemma sum_ext n f g : (forall i, (i < n)%nat -> f i == g i) -> sum n f == sum n g.
Proof. intros H. apply Qle_antisym; apply sum_le; intros i Hi; rewrite (H i Hi); lra. Qed.

Lemma sum_zero n : sum n (fun _ => 0) == 0.
Proof. induction n; simpl; lra. Qed.

Lemma sum_plus n f g : sum n (fun i => f i + g i) == sum n f + sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_minus n f g : sum n (fun i => f i - g i) == sum n f - sum n g.
Proof. induction n; simpl; lra. Qed.

Lemma sum_scale n a f : sum n (fun i => a * f i) == a * sum n f.
Proof. induction n; simpl; lra. Qed.

Lemma sum_exchange n m (f : nat -> nat -> Q) :
  sum n (fun i => sum m (f i)) == sum m (fun c => sum n (fun i => f i c)).
Proof. induction n; simpl; [now rewrite sum_zero | now rewrite sum_plus, IHn]. Qed.

Lemma sum_telescope n f : sum n (fun i => f (S i) - f i) == f n - f O.
Proof. induction n; simpl; lra. Qed.

Lemma sum_nonneg n f : (forall i, (i < n)%nat -> 0 <= f i) -> 0 <= sum n f.
Proof. intros. rewrite <- (sum_zero n). now apply sum_le. Qed.

Lemma sum_prefix n k f : (forall i, (i < n)%nat -> 0 <= f i) -> (k <= n)%nat -> sum k f <= sum n f.
Proof. intros H L. induction L; simpl; [lra |]. assert (0 <= f m) by auto. lapply IHL; auto. lra. Qed.

Definition when (b : bool) (a : Q) := if b then a else 0.

Lemma sum_single n k f : (k < n)%nat -> sum n (fun i => when (Nat.eqb k i) (f i)) == f k.
Proof.
  induction n; [lia |]. intros. simpl. destruct (Nat.eqb_spec k n); simpl.
  - subst. rewrite (sum_ext _ _ (fun _ => 0)), sum_zero; [lra |].
    intros i Hi. destruct (Nat.eqb_spec n i); [lia | reflexivity].
  - rewrite IHn; [lra | lia].
Qed.

Lemma sum_term n f k : (forall i, (i < n)%nat -> 0 <= f i) -> (k < n)%nat -> f k <= sum n f.
Proof.
  intros H Hk. rewrite <- (sum_single n k f Hk). apply sum_le.
  intros i Hi. destruct (Nat.eqb k i); simpl; [lra | auto].
Qed.

(** The gap between two sums is at least the gap between any two of their terms. *)
Lemma sum_gap n f g k : (forall i, (i < n)%nat -> f i <= g i) -> (k < n)%nat ->
  g k - f k <= sum n g - sum n f.
Proof.
  intros H Hk. rewrite <- sum_minus. apply (sum_term n (fun i => g i - f i)); auto.
  intros i Hi. specialize (H i Hi). lra.
Qed.

Lemma sum_nonzero n f : ~ sum n f == 0 -> exists i, (i < n)%nat /\ ~ f i == 0.
Proof.
  induction n; simpl; intros H; [lra |]. destruct (Qeq_dec (f n) 0); [| eauto].
  destruct IHn as (i & ? & ?); [lra | eauto].
Qed.

Lemma greatest_ext n f g : (forall i, (i < n)%nat -> f i = g i) -> greatest n f = greatest n g.
Proof. induction n; simpl; intros H; [| rewrite IHn, H]; auto. Qed.

Lemma min_cases a b : Qmin a b <= a /\ Qmin a b <= b /\ (Qmin a b == a \/ Qmin a b == b).
Proof. destruct (Q.min_spec a b); lra. Qed.

Lemma divide_le a b c : 0 < c -> a <= b -> a / c <= b / c.
Proof. intros H L. apply Qinv_lt_0_compat in H. unfold Qdiv. nra. Qed.

Lemma divide_cross a b u v : 0 < u -> 0 < v -> a / u <= b / v <-> v * a <= u * b.
Proof.
  intros U V. rewrite <- (Qmult_le_l _ _ (u * v)) by nra.
  setoid_replace (u * v * (a / u)) with (v * a) by (field; lra).
  setoid_replace (u * v * (b / v)) with (u * b) by (field; lra). easy.
Qed.

(** * Integers *)

Lemma integer_ext a b : a == b -> integer a -> integer b.
Proof. intros E [z H]. exists z. lra. Qed.

Lemma integer_plus a b : integer a -> integer b -> integer (a + b).
Proof. intros [y A] [z B]. exists (y + z)%Z. rewrite inject_Z_plus. lra. Qed.

Lemma integer_times a b : integer a -> integer b -> integer (a * b).
Proof. intros [y A] [z B]. exists (y * z)%Z. now rewrite inject_Z_mult, A, B. Qed.

Lemma integer_minus a b : integer a -> integer b -> integer (a - b).
Proof. intros A [z B]. apply integer_plus; auto. exists (- z)%Z. rewrite inject_Z_opp. lra. Qed.

Lemma integer_sum n f : (forall i, (i < n)%nat -> integer (f i)) -> integer (sum n f).
Proof. induction n; simpl; intros; [now exists 0%Z | apply integer_plus; auto]. Qed.

Lemma integer_min a b : integer a -> integer b -> integer (Qmin a b).
Proof. intros. apply Q.min_case; auto. apply integer_ext. Qed.

Lemma integer_step a b : integer a -> integer b -> a < b -> a + 1 <= b.
Proof.
  intros [y ->] [z ->]. change 1 with (inject_Z 1).
  rewrite <- inject_Z_plus, <- Zlt_Qlt, <- Zle_Qle. lia.
Qed.

Lemma integer_floor a b : integer a -> a <= b -> a <= inject_Z (Qfloor b).
Proof. intros [z ->] H. apply Qfloor_resp_le in H. now rewrite Qfloor_Z, Zle_Qle in H. Qed.

(** * Totals *)

Section Totals.
Variable I : instance.

Lemma total_ext f g b b' : (forall c, chore I c -> f c * b c == g c * b' c) ->
  total I f b == total I g b'.
Proof. apply sum_ext. Qed.

Lemma total_scale a f b : total I (fun c => a * f c) b == a * total I f b.
Proof. unfold total. rewrite <- sum_scale. apply sum_ext. intros. lra. Qed.

(** Only the chores that are held matter. *)
Lemma total_le f g b : (forall c, chore I c -> 0 <= b c) -> (forall c, holds I b c -> f c <= g c) ->
  total I f b <= total I g b.
Proof.
  intros B H. apply sum_le. intros c Hc. specialize (B c Hc).
  destruct (Qeq_dec (b c) 0) as [-> | N]; [lra |]. specialize (H c (conj Hc N)). nra.
Qed.

Lemma total_held f g b : (forall c, holds I b c -> f c == g c) -> total I f b == total I g b.
Proof.
  intros H. apply sum_ext. intros c Hc.
  destruct (Qeq_dec (b c) 0) as [-> | N]; [lra | now rewrite (H c (conj Hc N))].
Qed.

Lemma total_handed_out f x :
  sum (agents I) (fun i => total I f (x i)) == total I f (handed_out I x).
Proof. unfold total. rewrite sum_exchange. apply sum_ext. intros. apply sum_scale. Qed.

Lemma share_le_all all x i c : divides I all x -> agent I i -> chore I c -> x i c <= all c.
Proof.
  intros [N H] Hi Hc. rewrite <- (H c Hc). apply (sum_term _ (fun i => x i c)); auto.
Qed.

Lemma holds_one x i c : nonnegative I x -> whole I x -> agent I i -> holds I (x i) c -> 1 <= x i c.
Proof.
  intros N W Hi [Hc H]. specialize (N i Hi c Hc).
  apply (integer_step 0); auto; [now exists 0%Z | lra].
Qed.

Lemma forbidden_zero x i c : no_forbidden_pair I x -> agent I i -> chore I c ->
  cost I i c = None -> x i c == 0.
Proof.
  intros F Hi Hc E. destruct (Qeq_dec (x i c) 0) as [| N]; auto. now destruct (F i Hi c (conj Hc N)).
Qed.

End Totals.
