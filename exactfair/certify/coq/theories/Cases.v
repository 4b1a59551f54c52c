(** Checking a proof by cases: the splits cover everything, and each leaf closes its case. *)

From Coq Require Import QArith List Lqa.
From Exactfair Require Import Definitions Sums Decide Allocations Shortfall Kinds Requirements.
From Exactfair Require Import Boxes Inequalities Trades.
Import ListNotations.

Inductive proof :=
(* Agent i takes more than so many units of kind k, or neither she nor any of the others does. *)
| Split (k : nat) (units : Z) (i : nat) (others : list nat) (more fewer : proof)
| Empty (k : nat)
| Sum (t : inequality)
| Trade (changes : list (list (nat * Q))).

Section Cases.
Variables (I : instance) (G : grouping) (rows : list (list (option Q))).
Variables (q : bundle) (caps : nat -> Q) (required : list requirement).
Notation n := (agents I).
Notation K := (kinds G).
Notation qualifies := (qualifies I caps q required).

Definition are_twins (B : box) i j :=
  (j <? n)%nat and yes (list_eq_dec same_cell (nth i rows []) (nth j rows []))
  and yes (same_fraction (weight I i) (weight I j)) and yes (same_fraction (min_load I i) (min_load I j))
  and yes (same_cell (max_load I i) (max_load I j)) and caps i =? caps j
  and all K (fun k => let b := B k in low b i =? low b j and high b i =? high b j).

Definition narrowed supply (B : box) k lows highs := replace G B k (tighten I (supply k) lows highs).
Definition put (set : list nat) (a : Q) (f : nat -> Q) i := if among set i then a else f i.

Fixpoint closes supply (B : box) p : bool := match p with
  | Split k units i others more fewer =>
      (k <? K)%nat and (i <? n)%nat and forallb (are_twins B i) others
      and closes supply (narrowed supply B k (put [i] (inject_Z units + 1) (low (B k))) (high (B k))) more
      and closes supply (narrowed supply B k (low (B k)) (put (i :: others) (inject_Z units) (high (B k)))) fewer
  | Empty k => (k <? K)%nat and is_empty I (supply k) (B k)
  | Sum t => check_sum I G caps supply required B t
  | Trade changes => let change := bundles changes in
      is_possible I G q B change
      and (asked required FractionallyOptimal or asked required Optimal and is_integral I G change)
  end.

Definition check_cases p :=
  let supply := cached K (count I G q) in
  is_well_formed I and is_grouping I G and all K (fun k => (first G k <? chores I)%nat)
  and closes supply
    (cached K (fun k => tighten I (supply k) (fun _ => 0) (cached n (fun i => count I G (ceiling I q i) k)))) p.

Hypothesis Rows : cost I = table rows.

(** If a twin of agent i takes more than so many units, then so may i herself. *)
Lemma by_symmetry B i j x : agent I i -> are_twins B i j = true -> qualifies x -> inside I G B x ->
  exists y, qualifies y /\ inside I G B y /\ y i = x j.
Proof.
  intros Hi T Qx Inside.
  assert (D : decides (are_twins B i j) (agent I j /\ nth i rows [] = nth j rows []
    /\ weight I i = weight I j /\ min_load I i = min_load I j /\ max_load I i = max_load I j
    /\ caps i == caps j
    /\ forall k, (k < K)%nat -> low (B k) i == low (B k) j /\ high (B k) i == high (B k) j))
    by (unfold are_twins; follow; apply decides_below).
  apply D in T as (Hj & Same & ? & ? & ? & ? & Bounds). exists (fun a => x (swap i j a)). split; [| split].
  - apply swap_qualifies; [| easy]. repeat split; auto. rewrite Rows. unfold table. now rewrite Same.
  - intros k Hk a Ha. destruct (Bounds k Hk), (Inside k Hk i Hi), (Inside k Hk j Hj).
    unfold swap. repeat destruct (Nat.eq_dec _ _); subst; [lra | lra | now apply Inside].
  - unfold swap. now destruct (Nat.eq_dec i i).
Qed.

Lemma closes_sound supply p : well_formed I -> groups I G ->
  (forall k, (k < K)%nat -> chore I (first G k)) -> (forall k, supply k == count I G q k) ->
  forall B, closes supply B p = true -> forall x, qualifies x -> ~ inside I G B x.
Proof.
  intros Formed Grouped Firsts Supply.
  assert (Total : forall x k, qualifies x -> sum n (fun i => count I G (x i) k) == supply k)
    by (intros x k [D _]; rewrite Supply; now apply count_all).
  induction p as [k units i others more More fewer Fewer | k | t | changes]; intros B; cbn [closes].
  - intros (Hk%Nat.ltb_lt & (Hi%Nat.ltb_lt & (Twins & (M & F)%both)%both)%both)%both.
    assert (Few : forall x, qualifies x -> inside I G B x -> count I G (x i) k <= inject_Z units).
    { intros x Qx Inside. apply Qnot_lt_le. intros L%integer_step;
        [| now exists units | now apply count_integer, Qx].
      apply (More _ M x Qx), replace_inside, tighten_within; auto. intros a Ha.
      destruct (Inside k Hk a Ha). unfold put. simpl. destruct (Nat.eqb_spec a i); subst; simpl; lra. }
    intros x Qx Inside. apply (Fewer _ F x Qx), replace_inside, tighten_within; auto. intros a Ha.
    destruct (Inside k Hk a Ha). split; [easy |]. unfold put. destruct (among _ a) eqn:A; [| easy].
    apply existsb_exists in A as (j & [<- | Hj] & ->%Nat.eqb_eq); [auto |].
    rewrite forallb_forall in Twins.
    destruct (by_symmetry B i j x Hi (Twins j Hj) Qx Inside) as (y & ? & ? & <-). auto.
  - intros [Hk%Nat.ltb_lt E]%both x Qx Inside. exact (empty_within _ _ _ _ (Total x k Qx) (Inside k Hk) E).
  - intros H x Qx Inside. revert H. eapply check_sum_sound; eauto.
  - intros [P%decides_possible A]%both x Qx Inside. pose proof Qx as (D & W & F & _).
    pose proof (traded_dominates I G q B _ x Grouped D F Inside P) as Better.
    destruct (asked required FractionallyOptimal) eqn:E; [| apply both in A as [E' Integral]].
    + apply (asked_meets I q caps required x Qx _ E). eauto.
    + apply (asked_meets I q caps required x Qx _ E'). eexists. split; [| exact Better].
      now apply traded_whole.
Qed.

Theorem check_cases_sound p : check_cases p = true -> forall x, ~ qualifies x.
Proof.
  intros (Formed%decides_well_formed & (Grouped%decides_groups & (Firsts & C)%both)%both)%both x Qx.
  refine (closes_sound _ p Formed Grouped _ _ _ C x Qx _).
  - revert Firsts. refine (proves _). follow. apply decides_below.
  - intros. now rewrite cached_eq.
  - destruct Qx as (D & _ & F & _). intros k Hk. rewrite !cached_eq.
    apply tighten_within; [now apply count_all |]. intros i Hi. rewrite cached_eq.
    split; [apply count_nonneg | apply count_le]; intros c Hc; now apply (below_ceiling I q).
Qed.

End Cases.

(** The properties in a list, as one conjunction. *)
Definition meets_all I x required :=
  fold_right (fun r P => meets I (fun _ => 0) x r /\ P) (feasible I x) required.

Theorem none_exists I G rows required p : cost I = table rows ->
  check_cases I G rows (quantity I) (fun _ => 0) required p = true ->
  ~ exists x, allocation I x /\ meets_all I x required.
Proof.
  intros Rows H (x & [D W] & M). apply (check_cases_sound _ _ _ _ _ _ Rows _ H x).
  split; [easy |]. split; [easy |]. clear H. induction required; [easy |].
  destruct M as [? [? ?]%IHrequired]. auto.
Qed.

Definition check_optimal I G rows x p := check_cases I G rows (cached (chores I) (handed_out I x))
  (cached (agents I) (fun i => value (d I i) (entries I (x i)))) [Improves] p.

Theorem optimal_by_cases I G rows x p : cost I = table rows -> check_optimal I G rows x p = true -> PO I x.
Proof.
  intros Rows H (y & W & [N D] & F & Weak & k & Hk & Strict).
  apply (check_cases_sound _ _ _ _ _ _ Rows _ H y). split; [| split; [easy | split; [easy |]]].
  - split; [easy |]. intros. rewrite cached_eq. auto.
  - constructor; [| easy]. split; [intros i Hi | exists k]; rewrite cached_eq, value_eq; auto. now apply Weak.
Qed.
