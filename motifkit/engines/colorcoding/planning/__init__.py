"""What is settled before any coloring runs: tables, their order, and how colorings are drawn."""
