"""Classical survival methods."""

from deadorgone.classical._kaplan_meier import kaplan_meier, kaplan_meier_table

__all__ = ["kaplan_meier", "kaplan_meier_table"]
