(** A trade that every allocation of a case allows, and that helps somebody and hurts nobody. *)

From Coq Require Import QArith List Lqa.
From Exactfair Require Import Definitions Sums Decide Kinds Boxes.

Section Trades.
Variables (I : instance) (G : grouping) (q : bundle) (B : box).
Variable change : outcome.  (* What each agent gains of each kind. A loss is negative. *)
Notation n := (agents I).
Notation K := (kinds G).

Definition relief_of i := dot G (view I G i (or_else 0)) (change i).

Definition possible :=
  (forall k, (k < K)%nat -> sum n (fun i => change i k) == 0)
  /\ (forall i, agent I i ->
    (forall k, (k < K)%nat -> 0 <= low (B k) i + change i k
       /\ (allowed I i (first G k) \/ high (B k) i + change i k <= 0))
    /\ (distinct I = true -> forall c, chore I c ->
          q c <= 1 \/ high (B (kind G c)) i + change i (kind G c) <= 1)
    /\ (0 <= sum K (change i) \/ min_load I i <= sum K (fun k => low (B k) i + change i k))
    /\ (sum K (change i) <= 0 \/ at_most (sum K (fun k => high (B k) i + change i k)) (max_load I i))
    /\ relief_of i <= 0)
  /\ exists i, agent I i /\ relief_of i < 0.

Definition is_possible :=
  all K (fun k => fast_sum n (fun i => change i k) =? 0)
  and all n (fun i =>
    all K (fun k => 0 <=? low (B k) i + change i k
       and (is_allowed I i (first G k) or high (B k) i + change i k <=? 0))
    and (distinct I implies all (chores I) (fun c =>
          q c <=? 1 or high (B (kind G c)) i + change i (kind G c) <=? 1))
    and (0 <=? fast_sum K (change i) or min_load I i <=? fast_sum K (fun k => low (B k) i + change i k))
    and (fast_sum K (change i) <=? 0
         or is_at_most (fast_sum K (fun k => high (B k) i + change i k)) (max_load I i))
    and relief_of i <=? 0)
  and any n (fun i => relief_of i <? 0).

Lemma decides_possible : decides is_possible possible.
Proof. unfold is_possible. follow. Qed.

Definition is_integral := all n (fun i => all K (fun k => is_integer (change i k))).

Variable x : outcome.
Hypothesis Grouped : groups I G.
Hypothesis Divides : divides I q x.
Hypothesis Feasible : feasible I x.
Hypothesis Inside : inside I G B x.
Hypothesis Possible : possible.

Definition after i k := count I G (x i) k + change i k.
Definition traded := realised G q after.

Lemma supplied c : chore I c -> 0 <= q c.
Proof. intros Hc. destruct Divides as [N D]. rewrite <- D by easy. apply sum_nonneg. intros. now apply N. Qed.

Lemma counted k : (k < K)%nat ->
  (forall i, agent I i -> 0 <= after i k) /\ sum n (fun i => after i k) == count I G q k.
Proof.
  intros Hk. destruct Possible as (Balanced & Each & _). unfold after. split.
  - intros i Hi. destruct (Inside k Hk i Hi), (proj1 (Each i Hi) k Hk). lra.
  - rewrite sum_plus, Balanced, (count_all I G q) by easy. lra.
Qed.

Theorem traded_dominates : dominates I traded x.
Proof.
  pose proof (realised_divides I G Grouped q after supplied counted) as D.
  pose proof (realised_count I G q after counted) as Count. fold traded in D, Count.
  destruct Possible as (_ & Each & k & Hk & Helps).
  assert (Top : forall i c, agent I i -> chore I c ->
    0 <= traded i c <= high (B (kind G c)) i + change i (kind G c)).
  { intros i c Hi Hc. destruct (Grouped c Hc) as [L _], (Inside _ L i Hi). split; [now apply D |].
    pose proof (count_term I G (traded i) c (proj1 D i Hi) Hc) as T. rewrite Count in T by easy.
    unfold after in T. lra. }
  assert (Burden : forall i, agent I i -> burden I traded i == burden I x i + relief_of i).
  { intros i Hi. unfold burden, d. rewrite <- !(by_view I G Grouped i (or_else 0)) by easy.
    unfold relief_of, dot. rewrite <- sum_plus. apply sum_ext. intros. rewrite Count by easy. unfold after. lra. }
  split; [| split; [split | split]].
  - split; [apply D |]. intros c Hc. now rewrite (proj2 D), (proj2 Divides).
  - intros i Hi c [Hc N]. destruct (Grouped c Hc) as [L E]. specialize (Top i c Hi Hc).
    destruct (proj1 (Each i Hi) _ L) as [_ [A | ?]]; [| lra]. unfold allowed. now rewrite E.
  - intros i Hi. destruct (Each i Hi) as (_ & One & Least & Most & _), (proj2 Feasible i Hi) as (_ & Min & Max).
    assert (Load : load I (traded i) == sum K (after i))
      by (rewrite (by_load I G Grouped); apply sum_ext; auto).
    assert (Shift : sum K (after i) == load I (x i) + sum K (change i))
      by (rewrite (by_load I G Grouped); apply sum_plus).
    assert (sum K (fun k => low (B k) i + change i k) <= sum K (after i)
            <= sum K (fun k => high (B k) i + change i k))
      by (split; apply sum_le; intros l Hl; destruct (Inside l Hl i Hi); unfold after; lra).
    split; [| split; [lra | destruct (max_load I i); simpl in *; [lra | easy]]].
    intros T c Hc. specialize (Top i c Hi Hc). pose proof (share_le_all I q traded i c D Hi Hc).
    destruct (One T c Hc); lra.
  - intros i Hi. rewrite Burden by easy. destruct (Each i Hi) as (_ & _ & _ & _ & ?). lra.
  - exists k. rewrite Burden by easy. split; [easy | lra].
Qed.

Theorem traded_whole : whole I x -> is_integral = true -> whole I traded.
Proof.
  intros W H. apply realised_whole; [easy | |].
  - intros c Hc. apply integer_ext with (1 := proj2 Divides c Hc), integer_sum. intros. now apply W.
  - intros i k Hi Hk. apply integer_plus; [now apply count_integer, W |].
    revert k Hk. revert i Hi. revert H. refine (proves _). unfold is_integral. follow.
Qed.

End Trades.
