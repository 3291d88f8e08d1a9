"""What a repair does to a unit: virtual-age models, fitted to a repair history."""
