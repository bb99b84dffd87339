from reference_impl.ledger.cli import main

main()
