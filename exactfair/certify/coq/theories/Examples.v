(** The definitions are not vacuous: each holds in one small example and fails in another. *)

From Coq Require Import QArith List Lia Lqa.
From Exactfair Require Import Definitions Sums Decide Allocations Fairness Efficiency Markets.
From Exactfair Require Import Kinds Requirements Inequalities Cases.
Import ListNotations.

Ltac computed := vm_compute; reflexivity.
Ltac holds_by decider := refine (proves decider _); computed.
Ltac fails_by decider := refine (refutes decider _); computed.

(** Two agents of weight 1, one unit of each chore, and no rules. *)
Definition plain (a b : list Q) := {|
  agents := 2; chores := length a; cost := table [map Some a; map Some b];
  weight := fun _ => 1; quantity := fun _ => 1;
  distinct := false; min_load := fun _ => 0; max_load := fun _ => None |}.
Definition giving (a b : list nat) := bundles [map (fun c => (c, 1)) a; map (fun c => (c, 1)) b].

Definition alike := plain [1; 1; 2] [1; 1; 2].
Definition even := giving [0; 1]%nat [2]%nat.
Definition uneven := giving [0; 2]%nat [1]%nat.
Definition lopsided := giving [0; 1; 2]%nat [].
Definition halves : outcome := fun _ _ => 1 # 2.

(** * Allocations *)

Example well_formed_holds : well_formed alike.
Proof. holds_by (decides_well_formed alike). Qed.
Example well_formed_fails : ~ well_formed (plain [-1] [1]).
Proof. fails_by (decides_well_formed (plain [-1] [1])). Qed.

Example fractional_allocation_holds : fractional_allocation alike halves.
Proof. holds_by (decides_fractional_allocation alike halves). Qed.
Example fractional_allocation_fails : ~ fractional_allocation alike (giving [] []).
Proof. fails_by (decides_fractional_allocation alike (giving [] [])). Qed.

Example allocation_holds : allocation alike even.
Proof. holds_by (decides_allocation alike even). Qed.
Example allocation_fails : ~ allocation alike halves.
Proof. fails_by (decides_allocation alike halves). Qed.

Definition copied := giving [0; 1]%nat [1; 2]%nat.
Example allocation_with_surplus_holds : allocation_with_surplus alike 1 copied.
Proof. holds_by (decides_allocation_with_surplus alike 1 copied). Qed.
Example allocation_with_surplus_fails : ~ allocation_with_surplus alike 0 copied.
Proof. fails_by (decides_allocation_with_surplus alike 0 copied). Qed.

(** Agent 1 may not take chore 0. Chore 1 needs two people, and each takes one or two units. *)
Definition ruled := {|
  agents := 2; chores := 2; cost := table [[Some 1; Some 1]; [None; Some 1]];
  weight := listed [2; 1]; quantity := listed [1; 2];
  distinct := true; min_load := fun _ => 1; max_load := fun _ => Some 2 |}.
Definition shared := giving [0; 1]%nat [1]%nat.
Definition conflicted := giving [1]%nat [0; 1]%nat.
Definition doubled := bundles [[(0%nat, 1)]; [(1%nat, 2)]].

Example no_forbidden_pair_holds : no_forbidden_pair ruled doubled.
Proof. holds_by (decides_no_forbidden_pair ruled doubled). Qed.
Example no_forbidden_pair_fails : ~ no_forbidden_pair ruled conflicted.
Proof. fails_by (decides_no_forbidden_pair ruled conflicted). Qed.

Example feasible_holds : feasible ruled shared.
Proof. holds_by (decides_feasible ruled shared). Qed.
Example feasible_fails : ~ feasible ruled doubled.
Proof. fails_by (decides_feasible ruled doubled). Qed.

Example keeps_rules_holds : keeps_rules ruled shared.
Proof. apply feasible_holds. Qed.
Example keeps_rules_fails : ~ keeps_rules ruled doubled.
Proof. intros R. now apply feasible_fails, (conj no_forbidden_pair_holds). Qed.

(** * Fairness. Where it can, an example tells a property from the next stronger one. *)

Example EF_holds : EF alike even.
Proof. holds_by (decides_EF alike even). Qed.
Example EF_fails : ~ EF alike uneven.
Proof. fails_by (decides_EF alike uneven). Qed.

Example EF1_holds : EF1 alike uneven.
Proof. holds_by (decides_EF1 alike uneven). Qed.
Example EF1_fails : ~ EF1 alike lopsided.
Proof. fails_by (decides_EF1 alike lopsided). Qed.

Example EFX_holds : EFX alike even.
Proof. holds_by (decides_EFX alike even). Qed.
Example EFX_fails : ~ EFX alike uneven.
Proof. fails_by (decides_EFX alike uneven). Qed.

Example tEFX_holds : tEFX alike uneven.
Proof. holds_by (decides_tEFX alike uneven). Qed.
Example tEFX_fails : ~ tEFX alike lopsided.
Proof. fails_by (decides_tEFX alike lopsided). Qed.

(** Agent 1 has three chores to one, and may not take that one. *)
Definition hiding := {|
  agents := 2; chores := 4; cost := table [map Some [1; 1; 1; 1]; None :: map Some [1; 1; 1]];
  weight := fun _ => 1; quantity := fun _ => 1;
  distinct := false; min_load := fun _ => 0; max_load := fun _ => None |}.
Definition hidden := giving [0]%nat [1; 2; 3]%nat.

Example conflict_hides_envy : EF hiding hidden.
Proof. holds_by (decides_EF hiding hidden). Qed.
Example EF1_finite_holds : EF1_finite ruled shared.
Proof. holds_by (decides_EF1_finite ruled shared). Qed.
Example EF1_finite_fails : ~ EF1_finite hiding hidden.
Proof. fails_by (decides_EF1_finite hiding hidden). Qed.

Example EQ1_holds : EQ1 alike uneven.
Proof. holds_by (decides_EQ1 alike uneven). Qed.
Example EQ1_fails : ~ EQ1 alike lopsided.
Proof. fails_by (decides_EQ1 alike lopsided). Qed.

Example EQX_holds : EQX alike even.
Proof. holds_by (decides_EQX alike even). Qed.
Example EQX_fails : ~ EQX alike uneven.
Proof. fails_by (decides_EQX alike uneven). Qed.

Example PROP_holds : PROP alike even.
Proof. holds_by (decides_PROP alike even). Qed.
Example PROP_fails : ~ PROP alike uneven.
Proof. fails_by (decides_PROP alike uneven). Qed.

Example PROP1_holds : PROP1 alike lopsided.
Proof. holds_by (decides_PROP1 alike lopsided). Qed.
Example PROP1_fails : ~ PROP1 (plain [1; 1; 1] [1; 1; 1]) lopsided.
Proof. fails_by (decides_PROP1 (plain [1; 1; 1] [1; 1; 1]) lopsided). Qed.

Example PROPX_holds : PROPX alike uneven.
Proof. holds_by (decides_PROPX alike uneven). Qed.
Example PROPX_fails : ~ PROPX alike lopsided.
Proof. fails_by (decides_PROPX alike lopsided). Qed.

Example PROP_or_tEFX_holds : PROP_or_tEFX alike uneven.
Proof. holds_by (decides_PROP_or_tEFX alike uneven). Qed.
Example PROP_or_tEFX_fails : ~ PROP_or_tEFX alike lopsided.
Proof. fails_by (decides_PROP_or_tEFX alike lopsided). Qed.

(** * Efficiency *)

Definition opposed := plain [1; 2] [2; 1].
Definition sorted := giving [0]%nat [1]%nat.
Definition crossed := giving [1]%nat [0]%nat.

Example fPO_holds : fPO opposed sorted.
Proof. apply (check_duals_fPO _ _ (fun _ => 1) (fun _ => 0) (fun _ => 1)). computed. Qed.
Example PO_fails : ~ PO opposed crossed.
Proof. apply (check_improvement_PO _ _ sorted). computed. Qed.

(** Only a trade of fractions improves on [sorted] here. *)
Definition graded := plain [2; 3] [1; 4].

Example fPO_fails : ~ fPO graded sorted.
Proof.
  apply (check_improvement_fPO _ _ (bundles [[(1%nat, 1 # 2)]; [(0%nat, 1); (1%nat, 1 # 2)]])). computed.
Qed.
Example PO_holds : PO graded sorted.
Proof.
  apply (optimal_by_cases _ {| kinds := 2; kind := id; first := id |} [map Some [2; 3]; map Some [1; 4]] _
    (Split 1 0 0 [] (Sum (Cap 0)) (Split 0 0 0 [] (Sum (Gain [1; 1])) (Sum (Cap 1))))); computed.
Qed.

(** * Markets *)

Definition ones : nat -> Q := fun _ => 1.

Example MPB_holds : MPB opposed ones sorted.
Proof. apply (check_rates_MPB _ _ _ ones). computed. Qed.
Example MPB_fails : ~ MPB opposed ones crossed.
Proof. apply (check_bargain_MPB _ _ _ 0 1 (Some 0%nat)). computed. Qed.

Example pEF1_holds : pEF1 alike ones uneven.
Proof. holds_by (decides_pEF1 alike ones uneven). Qed.
Example pEF1_fails : ~ pEF1 alike ones lopsided.
Proof. fails_by (decides_pEF1 alike ones lopsided). Qed.

Example CEEI_holds : CEEI alike (1 # 2) (listed [1 # 2; 1 # 2; 1]) uneven.
Proof. apply (check_equilibrium_CEEI _ _ _ _ (fun _ => 2)). computed. Qed.
Example CEEI_fails : ~ CEEI alike (1 # 3) (listed [1 # 2; 1 # 2; 1]) uneven.
Proof. apply check_earnings_CEEI. computed. Qed.

(** Both chores are free to agent 0, and agent 1 still does one of them. *)
Definition free := plain [0; 0] [1; 1].

Example Fisher_equilibrium_holds : Fisher_equilibrium free ones ones sorted.
Proof.
  assert (C : CEEI free 0 ones sorted) by (apply (check_equilibrium_CEEI _ _ _ _ (listed [0; 1])); computed).
  destruct C as (A & F & M & E). split; [easy |]. split; [easy |]. split; [easy |].
  intros j Hj%E. unfold ones in *. simpl weight in Hj. lra.
Qed.
Example Fisher_equilibrium_fails : ~ Fisher_equilibrium opposed ones ones crossed.
Proof. intros E. apply MPB_fails, E. Qed.

(** So Proposition 1 needs its positive costs. *)
Example free_chores_spoil_efficiency : ~ fPO free sorted.
Proof. apply (check_improvement_fPO _ _ (giving [0; 1]%nat [])). computed. Qed.
