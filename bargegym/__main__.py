from bargegym.cli import main

main()
