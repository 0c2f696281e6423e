"""The parts that all reports share: pages, tables, chart styles, units and the wording of scenarios."""
