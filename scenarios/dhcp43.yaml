description: The bootstrap of Sharma et al. on a pan-European network of 28 switches
topology: cost266-bt
scheme: dhcp43
