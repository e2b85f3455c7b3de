from withstand_cli.main import main

main()
