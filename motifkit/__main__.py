from motifkit.cli import main

main()
