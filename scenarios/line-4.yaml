description: The quickest run, with one controller and four switches in a line
topology: line-4
