description: Three replicas bootstrap a European network whose links are as slow as they are long
topology: cost266-bt
scheme: wave
controllers: 3
links: {delay: distance}
