from xlreliab.cli import main

main()
